// Beside the form: the list of changes, what followed from them, the figures and the command.
/** @import {Draft, Step} from "./types.js" */
import { call, troubleOf } from "./api.js";
import { button, caution, draw, find, make, sentence } from "./dom.js";
import { fields } from "./form.js";
import { kept, live, onChange } from "./store.js";
import { asked, remarkOn, replace } from "./work.js";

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
      return [`Take the identity of: ${step.title}`];
  }
}

/** @param {(Node | string)[]} words @param {() => unknown} drop @param {string} [className] */
function item(words, drop, className = "") {
  const text = make("span", {}, ...words);
  const dropAndStay = () => {
    drop();
    find("section", "#told").focus();
  };
  return make(
    "li",
    { className: `step ${className}` },
    text,
    button("Drop", dropAndStay, { className: "small", ariaLabel: `Drop: ${text.textContent}` }),
  );
}

/** @param {Draft} draft */
function changes({ work, notes, cautions }) {
  const steps = work.steps.map((step, at) => {
    const remark = remarkOn(step);
    // A field explains its own.
    const isExplained = !remark || (step.kind === "set" && fields.has(step.key));
    const why = isExplained ? [] : [make("p", {}, `${sentence(remark.message)} ${sentence(remark.help)}`)];
    return item([...describe(step), ...why], () => replace({ steps: work.steps.toSpliced(at, 1) }), remark?.is_mistake ? "bad" : "");
  });
  const all = [
    ...(work.repair === "nothing" ? [] : [item([MENDS[work.repair]], () => replace({ repair: "nothing" }))]),
    ...steps,
    ...cautions.map((words) => make("li", {}, caution(words))),
    ...notes.map((words) => make("li", { className: "muted" }, sentence(words))),
  ];
  return all.length > 0
    ? [make("h3", {}, steps.length > 0 || work.repair !== "nothing" ? "Changes" : "Notes"), make("ul", {}, ...all)]
    : [];
}

async function showCommand() {
  const { work, link } = kept;
  if (!work) return;
  const asking = call("command", { work: asked(work), link: link.bus ? link : null });
  const lines = await asking.then(
    (answer) => answer.lines,
    (error) => [`None yet. ${sentence(troubleOf(error).message)}`],
  );
  if (work === kept.work && !live.isStopped) find("pre", "#command").textContent = lines.join("\n");
}

export function setUpView() {
  let [figures, commanded, timer] = ["", "", 0];
  onChange(() => {
    const { draft } = live;
    if (!draft) return;
    draw(find("div", "#changes"), [draft.work, draft.remarks, draft.notes, draft.cautions], () => changes(draft));
    if (figures !== draft.figures) {
      figures = draft.figures;
      // The one place that takes markup. The server's templates have escaped all text in it.
      find("div", "#figures").innerHTML = figures;
    }
    const wanted = JSON.stringify([draft.work, kept.link, live.look?.era]);
    if (commanded === wanted || live.isStopped) return;
    commanded = wanted;
    clearTimeout(timer);
    timer = setTimeout(showCommand, COMMAND_AFTER_MS);
  });
}
