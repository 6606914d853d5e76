// Beside the form: the list of changes, what followed from them, the figures and the command.
/** @import {Draft, Step} from "./types.js" */
/** @import {Child} from "./dom.js" */
import { call, troubleOf } from "./api.js";
import { button, caution, draw, find, make, patch, sentence } from "./dom.js";
import { fields } from "./form.js";
import { kept, live, onChange } from "./store.js";
import { asked, isBuiltOn, isChanged, replace } from "./work.js";

/** The command waits for a pause in the typing, since it is built a second way to be sure of it. */
const COMMAND_AFTER_MS = 150;
const MENDS = { "from-donors": "Mend from the donors", header: "Mend the header", "header-and-checksums": "Set the checksums" };

/** @param {Step} step */
function describe(step) {
  switch (step.kind) {
    case "set":
      return [make("code", {}, `${step.key} = ${step.value}`)];
    case "unset":
      return ["Remove ", make("code", {}, step.key)];
    case "add-mode":
      return [`Add the mode ${step.mode}`];
    case "identity":
      return [`Take the identity of: ${step.title}`, make("p", {}, "This panel keeps its own timings, size and colour.")];
  }
}

/** @param {Child[]} words @param {(() => unknown) | null} takeBack @param {string} [className] */
function item(words, takeBack, className = "") {
  const text = make("span", {}, ...words);
  const press = () => {
    takeBack?.();
    find("section", "#told").focus();
  };
  const control = takeBack
    ? button("Take back", press, { className: "small", ariaLabel: `Take back: ${text.textContent}` })
    : make("span", { className: "muted" }, "Later changes build on this");
  return make("li", { className: `step ${className}` }, text, control);
}

/** @param {{notes: string[], cautions: string[]}} told */
const remarks = ({ notes, cautions }) => [
  ...cautions.map((words) => make("li", {}, caution(words))),
  ...notes.map((words) => make("li", { className: "muted" }, sentence(words))),
];

/** @param {Draft} draft */
function changes(draft) {
  const { work, outcomes } = draft;
  const steps = work.steps.flatMap((step, at) => {
    const trouble = outcomes[at].mistake ?? outcomes[at].remark;
    // A field explains its own.
    const why =
      trouble && !(step.kind === "set" && fields.has(step.key)) && make("p", {}, `${sentence(trouble.message)} ${sentence(trouble.help)}`);
    const takeBack = isBuiltOn(work.steps, step) ? null : () => replace({ steps: work.steps.toSpliced(at, 1) });
    return [item([...describe(step), why], takeBack, outcomes[at].mistake ? "bad" : ""), ...remarks(outcomes[at])];
  });
  const mending = work.repair !== "nothing" && item([MENDS[work.repair]], () => replace({ repair: "nothing" }));
  const all = [mending, ...remarks(draft), ...steps].filter(Boolean);
  return all.length > 0 ? [make("h3", {}, isChanged(work) ? "Changes" : "Notes"), make("ul", {}, ...all)] : [];
}

async function showCommand() {
  const { work, link } = kept;
  if (!work) return;
  const asking = call("command", { work: asked(work), link: link.bus ? link : null });
  const { lines, notes } = await asking.catch((error) => ({ lines: [`None yet. ${sentence(troubleOf(error).message)}`], notes: [] }));
  if (work !== kept.work || live.isStopped) return;
  find("pre", "#command").textContent = lines.join("\n");
  find("p", "#command-notes").textContent = notes.map(sentence).join(" ");
}

export function setUpView() {
  let [figures, commanded, timer] = ["", "", 0];
  onChange(() => {
    const { draft } = live;
    if (!draft) return;
    draw(find("div", "#changes"), [draft.work, draft.outcomes, draft.notes, draft.cautions], () => changes(draft));
    if (figures !== draft.figures) {
      figures = draft.figures;
      // The one place that takes markup. The server's templates have escaped all text in it.
      patch(find("div", "#figures"), Object.assign(make("div"), { innerHTML: figures }));
    }
    const wanted = JSON.stringify([draft.work, kept.link, live.look?.era]);
    if (commanded === wanted || live.isStopped) return;
    commanded = wanted;
    clearTimeout(timer);
    timer = setTimeout(showCommand, COMMAND_AFTER_MS);
  });
}
