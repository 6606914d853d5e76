// Step 4's bar: the next step, a write's progress, and PASS or FAIL.
// A PASS is shown only while it is true of the panel on the bus and of the image on the page.
/** @import {Verdict} from "./types.js" */
/** @import {Child} from "./dom.js" */
import { draw, find, make, sentence } from "./dom.js";
import { previewUndo } from "./preview.js";
import { changed, kept, live, onChange } from "./store.js";
import { isChanged, mistakes } from "./work.js";

/** @typedef {{tone: "" | "busy" | "pass" | "fail", data: unknown, children: () => Child[]}} Face */

const ownWrite = () => (kept.own?.bus === kept.link.bus ? kept.own : null);

/** The last write on this bus; but another tab's refusal does not replace this tab's verdict. */
function latest() {
  const [last, own] = [live.look?.verdict, ownWrite()?.verdict];
  const isRefusal = last?.failure && last.is_as_before;
  return (own && (!last || isRefusal || live.isStopped) ? own : last) ?? null;
}

/** @param {Verdict} verdict */
function stillPasses({ id, era, crc32 }) {
  const shown = live.draft?.crc32 ?? null;
  const isOfThisImage = !kept.work || shown === crc32 || (id === kept.own?.id && shown === kept.own.crc32);
  return isOfThisImage && mistakes().length === 0 && era === live.look?.era && !live.isStopped;
}

/** @param {"pass" | "fail"} tone @param {string} lead @param {string[]} lines @param {string[]} [cautions] @param {string} [fine] @returns {Face} */
function banner(tone, lead, lines, cautions = [], fine = "") {
  const paragraphs = (/** @type {string[]} */ all, className = "") =>
    all.filter(Boolean).map((it) => make("p", { className }, sentence(it)));
  const account = () => [
    ...paragraphs([lead], "lead"),
    ...paragraphs(lines),
    ...paragraphs(cautions, "caution"),
    ...paragraphs([fine], "fine"),
  ];
  return {
    tone,
    data: [tone, lead, lines, cautions, fine],
    children: () => [
      make("p", { className: "word" }, tone.toUpperCase()),
      " ",
      make("div", { className: "account", tabIndex: 0 }, ...account()),
    ],
  };
}

/** @param {Verdict} verdict */
function ofVerdict({ id, time, bus, image, crc32, failure, chip, is_as_before, cautions, undo }) {
  const fine = `${id === kept.own?.id ? "At" : "From another tab, at"} ${time}, on ${bus}. CRC-32 ${crc32}`;
  if (!failure) return banner("pass", chip, [image, cautions.length === 0 ? "Next: you can unplug the panel" : ""], cautions, fine);
  const back = undo && !is_as_before ? " “Undo” puts back what it held." : "";
  return banner(
    "fail",
    failure.message,
    [chip, `Next: ${sentence(failure.help)}${back}`],
    cautions,
    [fine, ...(failure.details ?? [])].join("; "),
  );
}

/** @returns {Face} */
function ofProgress() {
  const { pages = 0, sent = 0 } = live.look?.progress ?? {};
  const stage = sent === 0 ? "Backing up" : sent < pages ? "Writing" : "Verifying";
  const bar = () =>
    make("progress", { max: pages + 2, value: live.look?.progress ? Math.min(sent, pages) + 1 : 0, ariaLabel: "The write" });
  return {
    tone: "busy",
    data: [stage, sent],
    children: () => [make("p", { className: "lead" }, `${stage}. Leave the panel plugged in.`), bar()],
  };
}

function nextStep() {
  const { draft } = live;
  if (live.isStopped) return "The workbench has stopped.";
  if (!draft) return "Read a chip or choose an image first.";
  const [step] = mistakes();
  if (step) return `Correct or take back ${"key" in step ? step.key : "the change that is marked"} first.`;
  if (!kept.link.bus) return "Pick a bus to flash the image, or save it.";
  if (draft.work.source.chip && !isChanged(draft.work) && !draft.is_damaged && draft.work.source.chip.visit === live.look?.visit) {
    return "Make a change and press “Flash”; or, if this is the old panel, plug in its replacement and read that.";
  }
  return draft.is_damaged ? "Mend the image first." : "“Flash” (Ctrl+Enter) shows what will change, and asks before it writes.";
}

/** @param {Verdict | null} verdict @returns {Face} */
function face(verdict) {
  const own = ownWrite();
  const isAnswered = own?.verdict || own?.id === live.look?.verdict?.id;
  if (live.isStopped && ((own && !isAnswered) || (live.look?.progress && !own?.verdict))) {
    const next = "Next: start the workbench again, and read the chip. Its history has the backup, if the write began";
    return banner("fail", "The workbench stopped before it gave a verdict", ["The chip is UNKNOWN: it may be half-written", next]);
  }
  if (!live.isStopped && (live.isWriting || live.look?.progress)) return ofProgress();
  if (verdict && verdict.id !== kept.dismissed && (verdict.failure || stillPasses(verdict))) return ofVerdict(verdict);
  // Only a panel that has stayed, or a page that can no longer tell, is reminded of it.
  const isRecalled = verdict && (verdict.era === live.look?.era || live.isStopped);
  const earlier = isRecalled && ` The last write, at ${verdict.time}, ${verdict.failure ? "did not succeed" : "was verified"}.`;
  const isBehind = isRecalled && live.draft && live.draft.crc32 !== verdict.crc32;
  const words = [nextStep(), earlier, isBehind && " It was not of the image that is shown now."].filter(Boolean).join("");
  return { tone: "", data: words, children: () => [make("p", {}, words)] };
}

function paint() {
  const verdict = latest();
  const { tone, data, children } = face(verdict);
  const isVerdict = tone === "pass" || tone === "fail";
  const isIdle = tone !== "busy" && !live.isStopped && kept.link.bus !== "";
  const [flash, undo, dismiss] = ["#flash", "#undo-write", "#dismiss"].map((id) => find("button", id));
  find("section", "#write").className = tone;
  draw(find("div", "#verdict"), data, children);
  document.title = `${isVerdict ? `${tone.toUpperCase()}: ` : ""}edidforge workbench`;
  flash.disabled = !isIdle || !live.draft || mistakes().length > 0;
  flash.classList.toggle("primary", live.draft?.is_damaged === false && tone === "");
  find("button", "#history").disabled = !isIdle;
  undo.hidden = !isVerdict || !verdict?.undo || live.isStopped;
  dismiss.hidden = !isVerdict || live.isStopped;
}

export function setUpVerdict() {
  find("button", "#undo-write").onclick = () => previewUndo(latest()?.undo ?? "");
  find("button", "#dismiss").onclick = () => {
    kept.dismissed = latest()?.id ?? 0;
    changed();
    find("section", "#write").focus();
  };
  onChange(() => {
    // After a reload the verdict comes with a look.
    const [own, last] = [kept.own, live.look?.verdict];
    if (own && last?.id === own.id) own.verdict = last;
    paint();
  });
}
