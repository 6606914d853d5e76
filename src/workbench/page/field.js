// One field of the form: its control, and how what is typed there becomes a value of a panel file.
/** @import {Input, Outcome} from "./types.js" */
import { fill, make, sentence } from "./dom.js";

const NUMBER = /^(0x[\da-f]+|(0|[1-9]\d*)(\.\d+)?)$/i;

/** The items in what was typed. "304 x 190" is two numbers, and "0x27" one. @param {Input} input @param {string} typed */
function items({ control, unit }, typed) {
  const text =
    unit && typed.trimEnd().toLowerCase().endsWith(unit.toLowerCase()) ? typed.trimEnd().slice(0, -unit.length).trimEnd() : typed;
  if (control !== "numbers" && control !== "list") return [text];
  const separator = control === "numbers" ? /[\s,;×]+|(?<=[1-9]\d*\s*)x/i : /\s*[,;]\s*/;
  const all = text.replace(/^\s*\[|\]\s*$/g, "").split(separator);
  return all.map((item) => item.trim().replace(/^"(.*)"$/, "$1")).filter((item) => item && item !== "x");
}

/** As `--set` takes it: text needs quotes only in a list, or if it starts like one. @param {Input} input @param {string[]} typed */
export function valueFor({ control }, typed) {
  if (["numbers", "list", "set"].includes(control)) {
    return `[${typed.map((item) => (NUMBER.test(item) ? item.replace("X", "x") : JSON.stringify(item))).join(", ")}]`;
  }
  return control !== "toml" && /^\s*["'[{]/.test(typed[0]) ? JSON.stringify(typed[0]) : typed[0];
}

export class Field {
  /** @param {Input} input @param {(field: Field, typed: string[]) => void} edited */
  constructor(input, edited) {
    const { key, label, unit, help, control, choices } = input;
    this.input = input;
    this.remark = make("p", { id: `remark-${key}`, className: "remark", ariaLive: "polite" });
    /** @type {(HTMLInputElement | HTMLSelectElement)[]} */
    this.controls = Field.controlsFor(input);
    const isSet = control === "set";
    for (const one of this.controls) {
      one.setAttribute("aria-describedby", `help-${key} remark-${key}`);
      one.oninput = () => edited(this, this.typed());
    }
    if (!isSet) this.controls[0].id = `field-${key}`;
    const name = isSet ? make("span", { className: "name" }, label) : make("label", { className: "name", htmlFor: `field-${key}` }, label);
    const box = isSet
      ? make("fieldset", { className: "control", ariaLabel: label }, ...this.controls.map((one, at) => make("label", {}, one, choices[at])))
      : make("div", { className: "control" }, this.controls[0], unit && make("span", { className: "unit" }, unit));
    const words = make("div", {}, name, make("p", { id: `help-${key}`, className: "help" }, help));
    this.row = make("div", { className: isSet ? "field set" : "field" }, words, box, this.remark);
    this.row.dataset.key = key;
  }

  /** @param {Input} input */
  static controlsFor({ key: name, control, choices }) {
    if (control === "set") return choices.map((value) => make("input", { type: "checkbox", name, value }));
    if (control === "flag") return [make("input", { type: "checkbox", name })];
    if (control === "choice") return [make("select", { name }, ...choices.map((choice) => new Option(choice)))];
    return [make("input", { name, readOnly: control === "fixed", autocomplete: "off", spellcheck: false })];
  }

  typed() {
    const [first] = this.controls;
    const isTicked = (/** @type {Element} */ box) => box instanceof HTMLInputElement && box.checked;
    if (this.input.control === "set") return this.controls.filter(isTicked).map((box) => box.value);
    return this.input.control === "flag" ? [String(isTicked(first))] : items(this.input, first.value);
  }

  /** @param {string[]} value */
  show(value) {
    const text = value.join(/size_[mc]m$/.test(this.input.key) ? " × " : ", ");
    for (const one of this.controls) {
      if (one instanceof HTMLInputElement && one.type === "checkbox") {
        one.checked = value.includes(this.input.control === "set" ? one.value : "true");
      } else if (one.value !== text) {
        one.value = text;
      }
    }
  }

  /** @param {Outcome | undefined} outcome */
  explain(outcome) {
    const trouble = outcome?.mistake ?? outcome?.remark;
    const hasComma = outcome?.mistake && /^\s*\d+,\d+(\s+\d+,\d+)*\s*$/.test(this.controls[0].value);
    const words = trouble
      ? `${sentence(trouble.message)} ${sentence(trouble.help)}${hasComma ? " Decimals take a point, not a comma." : ""}`
      : "";
    if (this.remark.textContent === words) return;
    fill(this.remark, words);
    this.remark.className = outcome?.mistake ? "remark bad" : "remark doubt";
    for (const one of this.controls) one.ariaInvalid = outcome?.mistake ? "true" : null;
  }
}
