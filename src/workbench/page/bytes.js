// The image's bytes. A field and its bytes light up together.
/** @import {Draft} from "./types.js" */
import { draw, fill, find, make } from "./dom.js";
import { fields, goTo } from "./form.js";
import { live, onChange } from "./store.js";

const grid = find("section", "#bytes");
const HINT = "Point at a byte to see its field. Changed bytes are marked.";

/** @type {HTMLElement[]} */
let cells = [];
/** @type {Draft | null} */
let drawn = null;
/** What the pointer is on, which goes before what has the focus. @type {EventTarget | null} */
let pointed = null;

/** @param {number} offset */
const hex = (offset) => offset.toString(16).toUpperCase().padStart(2, "0");

/** The fields that hold a byte. @param {number} offset */
const owners = (offset) => [...fields.values()].filter(({ input }) => input.bytes.includes(offset)).map(({ input }) => input);

/** @param {EventTarget | null} element */
function inputsAt(element) {
  if (!(element instanceof HTMLElement)) return [];
  if (cells.includes(element)) return owners(cells.indexOf(element));
  const row = element.closest("[data-key]");
  const field = row instanceof HTMLElement && fields.get(row.dataset.key ?? "");
  return field ? [field.input] : [];
}

/** @param {number[]} offsets */
function place(offsets) {
  const sorted = [...new Set(offsets)].sort((a, b) => a - b).map((offset) => `0x${hex(offset)}`);
  return sorted.length > 4 ? `${sorted[0]} to ${sorted.at(-1)}` : sorted.join(", ");
}

function light() {
  const inputs = [inputsAt(pointed), inputsAt(document.activeElement)].find((all) => all.length > 0) ?? [];
  const offsets = inputs.flatMap((input) => input.bytes);
  const lit = [...offsets.map((offset) => cells[offset]), ...inputs.map(({ key }) => fields.get(key)?.row)];
  for (const element of document.querySelectorAll("#editor .lit"))
    element.classList.toggle(
      "lit",
      lit.some((it) => it === element),
    );
  for (const element of lit) element?.classList.add("lit");
  const [first] = inputs;
  const words = first && [offsets.length > 0 && ` at ${place(offsets)}`, inputs.length === 1 && first.expected && `: ${first.expected}`];
  fill(find("p", "#lit"), ...(words ? [make("code", {}, inputs.map(({ key }) => key).join(", ")), ...words] : [HINT]));
  const cell = cells[offsets[0]];
  if (cell && !grid.matches(":hover")) {
    const [top, within] = [cell.getBoundingClientRect().top, grid.getBoundingClientRect()];
    if (top < within.top || top > within.bottom - 20) grid.scrollTop += top - within.top - 30;
  }
}

/** @param {Draft} draft */
function show({ hex: now, opened }) {
  draw(grid, now.length, () => {
    cells = Array.from({ length: now.length / 2 }, () => make("span"));
    return cells.map((_, at) => at % 16 === 0 && make("div", {}, make("b", {}, hex(at)), ...cells.slice(at, at + 16)));
  });
  cells.forEach((cell, at) => {
    const byte = now.slice(2 * at, 2 * at + 2);
    if (cell.textContent !== byte) cell.textContent = byte;
    cell.classList.toggle("changed", byte !== opened.slice(2 * at, 2 * at + 2));
  });
}

export function setUpBytes() {
  const editor = find("div", "#editor");
  /** @param {EventTarget | null} target */
  const point = (target) => {
    if (target === pointed) return;
    pointed = target;
    light();
  };
  editor.onpointermove = ({ target }) => point(target);
  editor.onpointerleave = () => point(null);
  for (const event of ["focusin", "focusout", "input"]) {
    editor.addEventListener(event, () => {
      pointed = null;
      light();
    });
  }
  grid.onclick = ({ target }) => {
    const own = inputsAt(target).toSorted((a, b) => a.bytes.length - b.bytes.length)[0];
    if (own) goTo(own.key);
  };
  onChange(() => {
    if (!live.draft || live.draft === drawn) return;
    drawn = live.draft;
    show(drawn);
    light();
  });
}
