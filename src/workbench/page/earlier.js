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
  const isSame = chip?.visit === then?.visit || chip?.crc32 === then?.crc32 || crc32 === live.draft?.crc32;
  return !isSame && !mayBeHalfWritten && (Boolean(then) || isWritten());
}

/** Follows "Read chip". @param {Source} read */
export async function takeRead(read) {
  const [work, summary, written] = [kept.work, live.draft?.summary ?? "", isWritten()];
  if (work && !supersedes(read)) return;
  await startOn(read);
  kept.earlier = work && { work, summary, mayBeReplaced: !written, follower: read.id };
  changed();
}

/** @param {NonNullable<typeof kept.earlier>} earlier @param {Source} own */
function offer({ work, summary, mayBeReplaced }, own) {
  /** @param {string} label @param {() => Promise<unknown>} act */
  const way = (label, act) => {
    const one = button(label, () => job(one, () => act().then(() => find("button", "#flash").focus())));
    return one;
  };
  const inherit = async () => startOn(own, identityOf(isChanged(work) ? await call("open", { made: asked(work) }) : work.source));
  return [
    make("p", {}, make("b", {}, "The image is now this chip's own. "), `Before, it was: ${summary}.`, mayBeReplaced && " Does this panel replace that one?"),
    make(
      "div",
      { className: "buttons" },
      mayBeReplaced && way("Give this panel that identity", inherit),
      way(mayBeReplaced ? "Copy that whole image instead" : "Use that image again", () => attempt(() => work)),
    ),
  ];
}

export function setUpEarlier() {
  onChange(() => {
    const { earlier, work } = kept;
    const isOpen = earlier && work?.source.id === earlier.follower && !isChanged(work);
    find("div", "#earlier").hidden = !isOpen;
    draw(find("div", "#earlier"), isOpen && earlier.follower, () => (isOpen ? offer(earlier, work.source) : []));
  });
}
