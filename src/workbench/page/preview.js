// Step 4: what a write would change, the guards before it, and "Write".
/** @import {Preview} from "./types.js" */
import { call, troubleOf } from "./api.js";
import { currentReading, readChip } from "./chip.js";
import { caution, count, draw, fill, find, make, muted, sentence, tick, troubleBox } from "./dom.js";
import { openOffer } from "./earlier.js";
import { changed, kept, live, onChange } from "./store.js";
import { look } from "./watch.js";
import { asked, settled, startOn } from "./work.js";

const dialog = find("dialog", "#preview");
const [body, guards, writeButton] = [find("section", "#preview-body"), find("div", "#preview-guards"), find("button", "#do-write")];

/** The plan that "Write" carries out. @type {Preview["plan"]} */
let plan;
/** Why each guard refused, which stays beside its tick. @type {Map<string, string>} */
const reasons = new Map();
/** The image that the page showed when the preview was asked for. @type {string | null} */
let shownBehind = null;
let isUndo = false;
let turn = 0;

/** @param {NonNullable<Preview["plan"]>} plan */
function differences({ changes, bytes }) {
  if (bytes === 0) return [caution("Nothing will change: the chip holds this image already. “Write” will only verify that")];
  const cells = (/** @type {"th" | "td"} */ tag, /** @type {(string | null)[]} */ all) =>
    make("tr", {}, ...all.map((text) => make(tag, {}, text ?? "none")));
  const rows = changes.map((change) => cells("td", [change.field, change.old, change.new]));
  const head = make("thead", {}, cells("th", ["Field", "On the chip", "After the write"]));
  return [
    make("p", {}, make("b", {}, `${rows.length > 0 ? `${count(rows.length, "field")} in ` : ""}${count(bytes, "byte")} will change.`)),
    rows.length > 0 && make("table", { className: "differences" }, head, make("tbody", {}, ...rows)),
  ];
}

/** @param {Preview} preview @param {(ticked: string[]) => unknown} retry */
function show({ bus, summary, crc32, cautions, lifted, refusal, plan }, retry) {
  const facts = Object.entries({ Bus: bus, "The chip holds": plan?.chip, "The image": `${summary}; CRC-32 ${crc32}` });
  const terms = facts.flatMap(([term, fact]) => (fact ? [make("dt", {}, term), make("dd", {}, fact)] : []));
  fill(body, make("dl", { className: "facts" }, ...terms), ...cautions.map(caution), ...(plan ? differences(plan) : []));
  const codes = lifted.map(({ code }) => code);
  if (refusal) reasons.set(refusal.code, sentence(refusal.message));
  /** @param {Preview["lifted"][0]} guard */
  const ticked = ({ code, tick: words }) => {
    const untick = () => retry(codes.filter((other) => other !== code));
    return make("div", { className: "box doubt" }, make("p", {}, reasons.get(code)), tick(words, true, untick));
  };
  fill(
    guards,
    ...lifted.map(ticked),
    refusal && troubleBox(refusal, refusal.tick && tick(refusal.tick, false, () => retry([...codes, refusal.code]))),
  );
}

/** @param {object} what @param {string[]} ticked @param {number | null} visit The panel that the ticks are for. */
async function ask(what, ticked, visit) {
  const own = ++turn;
  plan = undefined;
  // Each tick stands for the state that it was drawn in, so none may change before the next drawing.
  for (const box of guards.querySelectorAll("input")) box.disabled = true;
  if (visit !== null) guards.append(muted("Reading the chip again…"));
  changed();
  try {
    const preview = await call("preview", { link: kept.link, what, ticked, visit });
    await look();
    if (own !== turn) return;
    show(preview, (ticked) => ask(what, ticked, preview.visit));
    // A PASS now would be taken for one of the image that the read has just superseded.
    const isIdle = !isUndo && preview.plan?.bytes === 0 && openOffer();
    if (isIdle)
      fill(guards, caution("This is the chip's own image, unchanged. To write the one before it, cancel and pick that under “The change”"));
    plan = isIdle ? undefined : preview.plan;
  } catch (error) {
    if (own !== turn) return;
    fill(body, troubleBox(troubleOf(error)));
    fill(guards);
  }
  if (visit !== null) guards.querySelector("input")?.focus();
  changed();
}

/** @param {string} title @param {object} what */
function open(title, what) {
  find("h2", "#preview-title").textContent = title;
  [isUndo, shownBehind] = ["undo" in what, live.draft?.crc32 ?? null];
  fill(body, muted("Reading the chip…"));
  fill(guards);
  dialog.showModal();
  return ask(what, [], null);
}

/** @param {string} backup */
export const previewUndo = (backup) => open("Undo: put this backup back?", { undo: backup });

async function previewFlash() {
  await settled();
  if (live.draft && !live.isWriting)
    await open("Flash: write this image?", { flash: { work: asked(live.draft.work), crc32: live.draft.crc32 } });
}

async function write() {
  if (!plan) return;
  /** @type {NonNullable<typeof kept.own>} */
  const own = { id: plan.id, bus: kept.link.bus, source: kept.work?.source.id, crc32: shownBehind, verdict: null };
  [plan, kept.own, live.isWriting] = [undefined, own, true];
  dialog.close();
  changed();
  find("section", "#write").focus();
  // If the answer is lost, a later look brings the verdict, or finds that the server has stopped.
  own.verdict = await call("write", own.id).catch(() => null);
  await look();
  live.isWriting = false;
  changed();
  if (!own.verdict || live.look?.presence !== "present" || currentReading()) return;
  const read = await readChip();
  // The changes that were written have been undone on the chip, and so they are in the form.
  if (read && isUndo && !own.verdict.failure && kept.work?.source.chip?.visit === read.chip?.visit && kept.reading?.has_edid)
    await startOn(read);
}

export function setUpPreview() {
  const flash = find("button", "#flash");
  flash.onclick = previewFlash;
  // The form has too many fields to tab past.
  document.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey) || document.querySelector("dialog[open]")) return;
    event.preventDefault();
    settled().then(() => flash.click());
  });
  writeButton.onclick = write;
  dialog.onclose = () => {
    if (dialog.open) return;
    turn++;
    plan = undefined;
  };
  onChange(() => {
    const hasLeft = plan !== undefined && plan.spell !== live.look?.spell;
    const stale = live.isStopped
      ? "The workbench has stopped, and nothing has been written"
      : hasLeft && "The panel has left or been out of sight since this preview, so “Write” will refuse. Cancel, and look again";
    draw(find("div", "#preview-stale"), stale, () => [stale && caution(stale)]);
    writeButton.disabled = !plan || live.isStopped;
  });
}
