// Keeps `live.look` current. The server watches a bus only while a page asks about it.
import { call, troubleOf } from "./api.js";
import { changed, kept, live } from "./store.js";

/** No panel is changed in less time. */
const PATIENCE_MS = 1200;
const PAUSE_MS = 200;
const PAUSE_WHILE_WRITING_MS = 40;

/** Looks go one after another, so that an old answer cannot follow a new one. */
let queue = Promise.resolve();

/** Stops vouching for the chip, until the next answer. */
function doubt() {
  if (live.look) live.look = { ...live.look, era: null };
  changed();
}

async function ask() {
  const overdue = setTimeout(doubt, PATIENCE_MS);
  const link = JSON.stringify(kept.link);
  /** @type {Pick<typeof live, "look" | "fault">} */
  let seen = { look: null, fault: null };
  try {
    if (kept.link.bus) seen.look = await call("look", kept.link);
  } catch (error) {
    // The last look still tells whether a write was under way.
    seen = live.isStopped ? { look: live.look, fault: null } : { look: null, fault: troubleOf(error) };
  }
  clearTimeout(overdue);
  if (link !== JSON.stringify(kept.link) || JSON.stringify(seen) === JSON.stringify({ look: live.look, fault: live.fault })) return;
  Object.assign(live, seen);
  changed();
}

/** Resolves once the page shows the bus as it is after this call. */
export function look() {
  queue = queue.then(ask, ask);
  return queue;
}

/** A hidden page leaves the bus to other programs, unless a write needs the panel kept in sight. */
export async function keepLooking() {
  const isWriting = () => live.isWriting || live.look?.progress;
  document.addEventListener("visibilitychange", () => {
    // What was on the bus when the page was hidden may be long gone.
    doubt();
    if (!document.hidden) look();
  });
  for (;;) {
    if (!document.hidden || isWriting() || document.querySelector("#preview[open]")) await look();
    await new Promise((resolve) => setTimeout(resolve, isWriting() ? PAUSE_WHILE_WRITING_MS : PAUSE_MS));
  }
}
