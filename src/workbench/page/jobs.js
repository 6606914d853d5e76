// Step 3: the everyday jobs, a key that has no field yet, and undo and redo.
/** @import {Repair} from "./types.js" */
import { troubleOf } from "./api.js";
import { fill, find, troubleBox, whileBusy } from "./dom.js";
import { kept, live, onChange } from "./store.js";
import { addStep, attempt, endTyping, set, travel } from "./work.js";

const trouble = find("div", "#job-trouble");
/** The work that `trouble` is about. */
let troubled = kept.work;

/** Does a job, or says under the jobs why it cannot be done. @param {HTMLElement} control @param {() => Promise<unknown>} work */
export function job(control, work) {
  fill(trouble);
  return whileBusy(control, () =>
    work().catch((error) => {
      troubled = kept.work;
      fill(trouble, troubleBox(troubleOf(error)));
      trouble.scrollIntoView({ block: "nearest" });
    }),
  );
}

function setUpMending() {
  /** @type {[string, Repair][]} */
  const ways = [
    ["#mend", "from-donors"],
    ["#mend-header", "header"],
    ["#mend-checksums", "header-and-checksums"],
  ];
  for (const [id, repair] of ways) {
    const button = find("button", id);
    button.onclick = () =>
      job(button, async () => {
        await attempt((work) => work && { ...work, repair });
        find("button", "#mend").focus();
      });
  }
}

function setUpForms() {
  const [mode, key, value] = ["#mode", "#other-key", "#other-value"].map((id) => find("input", id));
  const [addMode, anyKey] = [find("form", "#add-mode"), find("form", "#any-key")];
  addMode.onsubmit = (event) => {
    event.preventDefault();
    job(addMode, () => addStep({ kind: "add-mode", mode: mode.value.trim() }).then(() => addMode.reset()));
  };
  anyKey.onsubmit = (event) => {
    event.preventDefault();
    set({ kind: "set", key: key.value.trim(), value: value.value, typed: [value.value] }, null);
    endTyping();
    anyKey.reset();
    key.focus();
  };
  find("button", "#other-unset").onclick = () =>
    anyKey.reportValidity() && job(anyKey, () => addStep({ kind: "unset", key: key.value.trim() }).then(() => anyKey.reset()));
}

/** @param {KeyboardEvent} event */
function undoByKeys(event) {
  const { target, shiftKey } = event;
  // Other text boxes have the browser's own undo.
  const hasItsOwn = target instanceof HTMLInputElement && !target.name;
  if (!(event.ctrlKey || event.metaKey) || event.altKey || hasItsOwn || document.querySelector("dialog[open]")) return;
  const letter = event.key.toLowerCase();
  if (letter !== "z" && letter !== "y") return;
  event.preventDefault();
  travel(letter === "z" && !shiftKey ? "past" : "future");
}

export function setUpJobs() {
  const [undo, redo] = [find("button", "#undo"), find("button", "#redo")];
  setUpMending();
  setUpForms();
  undo.onclick = () => travel("past");
  redo.onclick = () => travel("future");
  document.addEventListener("keydown", undoByKeys);
  onChange(() => {
    const isDamaged = live.draft?.is_damaged === true;
    const focused = document.activeElement;
    undo.disabled = kept.past.length === 0 || live.isStopped;
    redo.disabled = kept.future.length === 0 || live.isStopped;
    if (focused instanceof HTMLButtonElement && focused.disabled && [undo, redo].includes(focused))
      (focused === undo ? redo : undo).focus();
    find("div", "#damage").hidden = !isDamaged;
    find("button", "#mend").classList.toggle("primary", isDamaged);
    find("div", "#welcome").hidden = live.draft !== null;
    find("div", "#editor").hidden = live.draft === null;
    find("div", "#edits").inert = live.isStopped;
    if (troubled !== kept.work) fill(trouble);
  });
}
