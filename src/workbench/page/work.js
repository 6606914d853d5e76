// The work: a SOURCE and the steps that change it, with undo and redo, and its draft from the server.
/** @import {Draft, Source, Step, Work} from "./types.js" */
import { call, Refused, troubleOf } from "./api.js";
import { changed, kept, live } from "./store.js";

const MAX_UNDO = 200;

/** The key that is being typed into, and what it showed before. All that typing is one step to undo.
 * @type {{key: string, was: string[] | null} | null} */
let typing = null;
/** @type {Promise<void> | null} */
let drafting = null;

/** The work as the server takes it. @param {Work} work */
export function asked({ source, repair, steps }) {
  return { source: source.id, repair, steps, chip: kept.link.chip };
}

/** @param {Work} work */
export const isChanged = ({ repair, steps }) => repair !== "nothing" || steps.length > 0;

/** @param {Source} old @returns {Step} */
export const identityOf = (old) => ({ kind: "identity", source: old.id, title: `${old.summary} (${old.title})` });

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

/** @param {Work | null} work @param {typeof typing} into */
function commit(work, into) {
  if (into === null || into !== typing) kept.past = [...kept.past, kept.work].slice(-MAX_UNDO);
  Object.assign(kept, { work, future: [] });
  typing = into;
  changed();
  return redraft();
}

/**
 * Takes the work that `make` makes of the present one, only if it builds with the step `added` in it.
 * @param {(work: Work | null) => Work | null} make
 * @param {Step} [added]
 */
export async function attempt(make, added) {
  // Typing may go on meanwhile, and must not be lost.
  for (;;) {
    await settled();
    const before = kept.work;
    const work = make(before);
    if (!work) return;
    const { outcomes } = await draftOf(work);
    const mistake = added && outcomes[work.steps.indexOf(added)].mistake;
    if (mistake) throw new Refused(mistake);
    if (before === kept.work) return commit(work, null);
  }
}

/** @param {Source} source @param {Step} [step] */
export function startOn(source, step) {
  return attempt(() => ({ source, repair: "nothing", steps: step ? [step] : [] }), step);
}

/** Clears the bench for the next job. This too can be undone. */
export const startAfresh = () => commit(null, null);

/** What the draft says of a step. @param {Step} step */
export const outcomeOf = (step) => live.draft?.outcomes[live.draft.work.steps.indexOf(step)];

/** The steps that the image is without. */
export const mistakes = () => live.draft?.work.steps.filter((step) => outcomeOf(step)?.mistake) ?? [];

/** True if a later step names an entry by a number that this step may have given it. @param {Step[]} steps @param {Step} step */
export function isBuiltOn(steps, step) {
  const mayRenumber = step.kind !== "set" || /descriptor|\.(kind|slot|data|length|count)$/.test(step.key);
  const namesAnEntry = (/** @type {Step} */ later) => "key" in later && /\.\d/.test(later.key);
  return mayRenumber && !outcomeOf(step)?.mistake && steps.slice(steps.indexOf(step) + 1).some(namesAnEntry);
}

/** Adds a step that is no key's. Values that were refused go, since their keys may mean other entries after it. @param {Step} step */
export function addStep(step) {
  return attempt((work) => {
    if (!work) return null;
    const isReplaced = (/** @type {Step} */ old) => old.kind === "identity" && step.kind === old.kind && !isBuiltOn(work.steps, old);
    return { ...work, steps: [...work.steps.filter((old) => !isReplaced(old) && !outcomeOf(old)?.mistake), step] };
  }, step);
}

/** @param {Partial<Work>} parts */
export function replace(parts) {
  return kept.work && commit({ ...kept.work, ...parts }, null);
}

/**
 * Sets a key, in place of its last value if that was refused or nothing has come since.
 * @param {Extract<Step, {kind: "set"}>} step
 * @param {string[] | null} shown What its field has shown so far.
 */
export function set(step, shown) {
  if (!kept.work) return;
  const { steps } = kept.work;
  const isOfKey = (/** @type {Step | undefined} */ old) => old?.kind === "set" && old.key === step.key;
  const last = steps.at(-1);
  const others = steps.filter((old) => !(isOfKey(old) && (old === last || outcomeOf(old)?.mistake)));
  // Typing the old value again takes the step back. That value is known only from a draft of exactly the other steps.
  const isKnown = live.draft?.work === kept.work && others.length === steps.length;
  const into = typing?.key === step.key ? typing : { key: step.key, was: isKnown ? shown : null };
  commit({ ...kept.work, steps: into.was?.join() === step.typed.join() ? others : [...others, step] }, into);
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
