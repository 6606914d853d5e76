// Making and finding elements. Text goes in as text nodes, so none can become markup.
/** @import {Trouble} from "./types.js" */

/** @typedef {Node | string | false | null | undefined} Child */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} [properties]
 * @param {Child[]} children
 */
export function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  fill(element, ...children);
  return /** @type {HTMLElementTagNameMap[Tag]} */ (element);
}

/** @param {Element} element @param {Child[]} children */
export function fill(element, ...children) {
  element.replaceChildren(...children.flatMap((child) => (child ? [child] : [])));
}

/**
 * Gives `old` the children of `next`, and replaces only those that differ, so that little is laid out anew.
 * @param {Element} old
 * @param {Element} next
 */
export function patch(old, next) {
  const [olds, nexts] = [[...old.childNodes], [...next.childNodes]];
  if (olds.length !== nexts.length) return old.replaceChildren(...nexts);
  olds.forEach((was, at) => {
    const now = nexts[at];
    if (was instanceof Element && now instanceof Element && was.cloneNode().isEqualNode(now.cloneNode())) patch(was, now);
    else if (!was.isEqualNode(now)) was.replaceWith(now);
  });
}

/** @type {WeakMap<Element, string>} */
const drawnFrom = new WeakMap();

/**
 * Fills `element` anew only if `data` has changed, so that it keeps its focus and is announced once.
 * @param {Element} element
 * @param {unknown} data
 * @param {() => Child[]} children
 */
export function draw(element, data, children) {
  const json = JSON.stringify(data ?? null);
  if (drawnFrom.get(element) === json) return;
  drawnFrom.set(element, json);
  fill(element, ...children());
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} selector
 * @param {ParentNode} [within]
 */
export function find(tag, selector, within = document) {
  const element = within.querySelector(tag + selector);
  if (!element) throw new Error(`no ${tag}${selector}`);
  return /** @type {HTMLElementTagNameMap[Tag]} */ (element);
}

/** @param {string} label @param {() => unknown} onclick @param {Partial<HTMLButtonElement>} [more] */
export function button(label, onclick, more = {}) {
  return make("button", { type: "button", onclick, ...more }, label);
}

/**
 * A list of things to pick from.
 * @param {{title: string, lines?: string[], caution?: Child, pick: () => unknown}[]} all
 */
export function choices(all) {
  const items = all.map(({ title, lines = [], caution, pick }) => {
    const more = lines.map((line) => make("span", {}, line));
    return make("li", {}, make("button", { type: "button", onclick: pick }, title, ...more, caution && make("em", {}, caution)));
  });
  return make("ul", { className: "choices" }, ...items);
}

/** @param {string} words */
export const sentence = (words) => (!words || /[.?!:]$/.test(words) ? words : `${words}.`);

/** @param {number} number @param {string} noun */
export const count = (number, noun) => `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;

/** @param {string} words */
export const muted = (words) => make("p", { className: "muted" }, words);

/** @param {string} words */
export const caution = (words) => make("p", { className: "box doubt" }, sentence(words));

/** What went wrong, the next step, and for a fault of the wiring the pins. @param {Trouble} trouble @param {Child[]} more */
export function troubleBox({ message, help, details = [], wiring }, ...more) {
  return make(
    "div",
    { className: "box bad" },
    make("p", {}, make("b", {}, sentence(message)), " ", sentence(help)),
    details.length > 0 && make("ul", {}, ...details.map((line) => make("li", {}, line))),
    wiring && find("template", "#pins").content.cloneNode(true),
    ...more,
  );
}

/** A guard's own tick. @param {string} words @param {boolean} checked @param {(checked: boolean) => unknown} toggle */
export function tick(words, checked, toggle) {
  const box = make("input", { type: "checkbox", checked });
  box.onchange = () => toggle(box.checked);
  return make("label", { className: "tick" }, box, words);
}

/** Marks `control` as busy during `work`, and drops a second press. It keeps the focus, as a disabled one would not.
 * @param {HTMLElement} control @param {() => Promise<unknown>} work */
export async function whileBusy(control, work) {
  if (control.ariaBusy === "true") return;
  control.ariaBusy = "true";
  await work().finally(() => control.removeAttribute("aria-busy"));
}
