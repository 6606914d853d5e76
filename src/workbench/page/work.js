// The work: a SOURCE and the steps that change it, with undo and redo, and its draft from the server.
/** @import {Draft, Source, Step, Work} from "./types.js" */
import { call, Refused, troubleOf } from "./api.js";
import { changed, kept, live } from "./store.js";

const MAX_UNDO = 200;

/** The key that is being typed into. All that typing is one step to undo. @type {string | null} */
let typing = null;
/** @type {Promise<void> | null} */
let drafting = null;

/** The work as the server takes it. @param {Work} work */
export function asked({ source, repair, steps }) {
  return { source: source.id, repair, steps, chip: kept.link.chip };
}

/** @param {Work} work @returns {Promise<Draft>} */
async function draftOf(work) {
  return { ...(await call("draft", asked(work))), work };
}

async function catchUp() {
  for (let work; work !== kept.work; ) {
    work = kept.work;
    try {
      Object.assign(live, { draft: work && (await draftOf(work)), unbuilt: null });
    } catch (error) {
      if (!live.isStopped) Object.assign(live, { draft: null, unbuilt: troubleOf(error) });
    }
    changed();
  }
}

/** Resolves once the draft is of the latest work. Keystrokes that come meanwhile share one call. */
export function redraft() {
  drafting ??= catchUp().finally(() => {
    drafting = null;
  });
  return drafting;
}

export const settled = () => drafting ?? Promise.resolve();

/** @param {Work} work @param {string | null} key */
function commit(work, key) {
  if (key === null || key !== typing) kept.past = [...kept.past, kept.work].slice(-MAX_UNDO);
  Object.assign(kept, { work, future: [] });
  typing = key;
  changed();
  return redraft();
}

/** Takes `work` only if it builds, with the step `added` in it. @param {Work} work @param {Step} [added] */
export async function attempt(work, added) {
  const { remarks } = await draftOf(work);
  const mistake = remarks.find((remark) => remark.is_mistake && work.steps[remark.step] === added);
  if (mistake) throw new Refused(mistake);
  await commit(work, null);
}

/** @param {Source} source @param {Step} [step] */
export function startOn(source, step) {
  return attempt({ source, repair: "nothing", steps: step ? [step] : [] }, step);
}

/** @param {Step} step */
export async function addStep(step) {
  if (kept.work) await attempt({ ...kept.work, steps: [...kept.work.steps, step] }, step);
}

/** @param {Partial<Work>} parts */
export function replace(parts) {
  return kept.work && commit({ ...kept.work, ...parts }, null);
}

/** What the draft says of a step. @param {Step} step */
export function remarkOn(step) {
  return live.draft?.remarks.find((remark) => live.draft?.work.steps[remark.step] === step);
}

export const mistakes = () => live.draft?.remarks.filter((remark) => remark.is_mistake) ?? [];

/**
 * Sets a key, in place of its last value if nothing but other keys has come since.
 * @param {Extract<Step, {kind: "set"}>} step
 */
export function set(step) {
  if (!kept.work) return;
  const { steps } = kept.work;
  const runStart = steps.findLastIndex(({ kind }) => kind !== "set") + 1;
  const replaces = (/** @type {Step} */ old, /** @type {number} */ at) =>
    old.kind === "set" && old.key === step.key && (at >= runStart || remarkOn(old)?.is_mistake === true);
  const [old, others] = [steps.findLast(replaces), steps.filter((old, at) => !replaces(old, at))];
  const was = old?.kind === "set" ? old.was : step.was;
  const isAsItWas = (!old || old === steps.at(-1)) && was?.join() === step.typed.join();
  commit({ ...kept.work, steps: isAsItWas ? others : [...others, { ...step, was }] }, step.key);
}

export function endTyping() {
  typing = null;
}

/** @param {"past" | "future"} from */
export function travel(from) {
  const to = from === "past" ? "future" : "past";
  if (kept[from].length === 0) return;
  kept[to].push(kept.work);
  kept.work = kept[from].pop() ?? null;
  endTyping();
  changed();
  return redraft();
}
