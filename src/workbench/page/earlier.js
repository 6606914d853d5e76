// What "Read chip" does to the image, and the ways back to the panel before.
/** @import {Source} from "./types.js" */
import { call } from "./api.js";
import { button, draw, find, make } from "./dom.js";
import { job } from "./jobs.js";
import { changed, kept, live, onChange } from "./store.js";
import { asked, attempt, identityOf, isChanged, startOn } from "./work.js";

/** True if the image has been written, so that its job is done. */
const isWritten = () => kept.own?.verdict?.failure === null && kept.own.verdict.crc32 === live.draft?.crc32;

/** True if a chip that has been read should become the image. An image that is still to be written stays. @param {Source} read */
function supersedes({ chip, crc32 }) {
  const [then, last] = [kept.work?.source.chip, kept.own?.verdict];
  const mayBeHalfWritten = last?.failure && !last.is_as_before && last.id !== kept.dismissed;
  const wasOfThisWork = last?.failure === null && kept.own?.source === kept.work?.source.id;
  const holdsOurs = [live.draft?.crc32, wasOfThisWork && last.crc32].includes(crc32);
  // Once a panel has been written, a chip with its old bytes is a twin.
  const isSame = chip?.visit === then?.visit || holdsOurs || (chip?.crc32 === then?.crc32 && !isWritten());
  return !isSame && !mayBeHalfWritten && (Boolean(then) || isWritten());
}

/** The offer of the earlier image, for as long as the read that superseded it is untouched. */
export function openOffer() {
  const { earlier, work } = kept;
  return earlier && work?.source.id === earlier.follower && !isChanged(work) ? earlier : null;
}

/** Follows "Read chip". @param {Source} read */
export async function takeRead(read) {
  const [work, summary, written] = [kept.work, live.draft?.summary ?? "", isWritten()];
  if (work && !supersedes(read)) return;
  const batch = work && !work.source.chip ? work : (openOffer()?.batch ?? null);
  await startOn(read);
  kept.earlier = work && { work, summary, mayBeReplaced: !written, batch, follower: read.id };
  changed();
}

/** @param {NonNullable<typeof kept.earlier>} earlier @param {Source} own */
function offer({ work, summary, mayBeReplaced, batch }, own) {
  /** @param {string} label @param {() => Promise<unknown>} act */
  const way = (label, act) => {
    const one = button(label, () => job(one, () => act().then(() => find("button", "#flash").focus())));
    return one;
  };
  const inherit = async () => startOn(own, identityOf(isChanged(work) ? await call("open", { made: asked(work) }) : work.source));
  return [
    make(
      "p",
      {},
      make("b", {}, "The image is now this chip's own. "),
      `Before, it was: ${summary}.`,
      mayBeReplaced && " Does this panel replace that one?",
    ),
    make(
      "div",
      { className: "buttons" },
      mayBeReplaced && way("Give this panel that identity", inherit),
      work.source.id !== batch?.source.id && way("Copy that whole image instead", () => attempt(() => work)),
      batch && way(`Use ${batch.source.title} again`, () => attempt(() => batch)),
    ),
  ];
}

export function setUpEarlier() {
  onChange(() => {
    const [earlier, own] = [openOffer(), kept.work?.source];
    find("div", "#earlier").hidden = !earlier;
    draw(find("div", "#earlier"), earlier?.follower, () => (earlier && own ? offer(earlier, own) : []));
  });
}
