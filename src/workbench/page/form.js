// The form: the draft's tables and their fields, kept in step with it without disturbing the typing.
/** @import {Draft, Step, Table} from "./types.js" */
import { button, draw, find, make } from "./dom.js";
import { Field, valueFor } from "./field.js";
import { job } from "./jobs.js";
import { kept, live, onChange } from "./store.js";
import { addStep, endTyping, outcomeOf, set } from "./work.js";

/** These stand with the everyday jobs. */
const EVERYDAY = ["product.id", "display.size_mm"];

/** By key. A field outlasts the drafts, so that it keeps the focus and the caret. @type {Map<string, Field>} */
export const fields = new Map();
/** The work that the last keystroke made, while its field must be left as it is typed. @type {{field: Field, work: unknown} | null} */
let typing = null;
/** @type {Draft | null} */
let drawn = null;

/** @param {Field} field @param {string[]} typed */
function edited(field, typed) {
  const { key, value } = field.input;
  set({ kind: "set", key, value: valueFor(field.input, typed), typed }, value);
  typing = { field, work: kept.work };
}

/** @param {Table} table */
function tableOf({ key, title, removable, inputs }) {
  const remove = button("Remove", () => job(remove, () => addStep({ kind: "unset", key }).then(() => find("input", "#filter").focus())), {
    className: "small",
    ariaLabel: `Remove ${title}`,
  });
  const rows = inputs.filter((input) => !EVERYDAY.includes(input.key)).map((input) => fields.get(input.key)?.row);
  return make("section", { className: "table" }, make("div", { className: "title" }, make("h3", {}, title), removable && remove), ...rows);
}

/** @param {Table[]} tables */
function arrange(tables) {
  const known = new Map(fields);
  fields.clear();
  for (const input of tables.flatMap((table) => table.inputs)) {
    const old = known.get(input.key);
    const fits =
      old && old.input.control === input.control && old.input.choices.join() === input.choices.join() && old.input.help === input.help;
    fields.set(input.key, Object.assign(fits ? old : new Field(input, edited), { input }));
  }
  const focused = document.activeElement;
  const shape = tables.map(({ title, inputs }) => [title, inputs.map(({ key, control, help, choices }) => [key, control, help, choices])]);
  draw(find("div", "#tables"), shape, () => tables.map(tableOf));
  draw(find("div", "#everyday"), shape, () => EVERYDAY.map((key) => fields.get(key)?.row));
  if (focused instanceof HTMLElement && focused !== document.activeElement) focused.focus({ preventScroll: true });
}

/** @param {Draft} draft */
function showValues({ work }) {
  for (const [key, field] of fields) {
    const step = work.steps.findLast(
      /** @returns {step is Extract<Step, {kind: "set"}>} */ (step) => step.kind === "set" && step.key === key,
    );
    const outcome = step && outcomeOf(step);
    field.explain(outcome);
    field.row.classList.toggle("edited", step !== undefined);
    if (typing?.field !== field || typing.work !== kept.work) field.show(step && outcome?.mistake ? step.typed : field.input.value);
  }
}

function filter() {
  const words = find("input", "#filter").value.toLowerCase().split(/\s+/);
  for (const table of find("div", "#tables").querySelectorAll("section")) {
    const rows = [...table.querySelectorAll("div")].filter((row) => row.dataset.key);
    for (const row of rows) {
      const text = `${table.firstChild?.firstChild?.textContent} ${row.dataset.key} ${row.firstChild?.textContent}`.toLowerCase();
      row.hidden = !words.every((word) => text.includes(word));
    }
    table.hidden = rows.every((row) => row.hidden);
  }
  find("p", "#no-field").hidden = document.querySelector("#tables > :not([hidden])") !== null;
}

/** Brings a field into view, and gives it the focus. @param {string} key */
export function goTo(key) {
  find("input", "#filter").value = "";
  filter();
  fields.get(key)?.row.scrollIntoView({ block: "center" });
  fields.get(key)?.controls[0].focus();
}

export function setUpForm() {
  find("input", "#filter").oninput = filter;
  find("div", "#edits").addEventListener("focusout", ({ relatedTarget }) => {
    // With no other element to take the focus, the window has lost it, or the form is being arranged.
    if (!relatedTarget) return;
    typing = null;
    endTyping();
    if (live.draft?.work === kept.work) showValues(live.draft);
  });
  onChange(() => {
    // A draft that the typing has overtaken would put an old value back.
    if (!live.draft || live.draft === drawn || live.draft.work !== kept.work) return;
    drawn = live.draft;
    arrange(drawn.form);
    showValues(drawn);
    filter();
    find("div", "#all-fields").hidden = drawn.form.length === 0;
  });
}
