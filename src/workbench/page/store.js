// All that the page knows. `kept` outlasts a reload of this tab; `live` is asked for again.
/** @import {Draft, Link, Look, Reading, Source, Start, Trouble, Verdict, Work} from "./types.js" */

/** Each run of the server has its own address, and its own numbers for SOURCEs. */
const KEY = location.pathname;

export const kept = {
  /** @type {Link} */
  link: { bus: "", chip: "", address: 0x50, lift: null },
  /** @type {Work | null} */
  work: null,
  /** @type {(Work | null)[]} */
  past: [],
  /** @type {(Work | null)[]} */
  future: [],
  /** @type {{work: Work, summary: string, mayBeReplaced: boolean, batch: Work | null, follower: number} | null}
   * The work that a read has superseded, and the last file or donor that was written before that. */
  earlier: null,
  /** @type {Reading | null} */
  reading: null,
  /** @type {Source[]} The chips that this tab has read, newest first. */
  reads: [],
  /** @type {{id: number, bus: string, source?: number, crc32: string | null, verdict: Verdict | null} | null}
   * This tab's last write, and the SOURCE and image that it showed then. */
  own: null,
  /** The last verdict that was dismissed. */
  dismissed: 0,
};

export const live = {
  /** @type {Start} */
  start: { chips: [], chip: "", panels: [], formats: [], tray: null, max_file: 0, max_zip: 0, backups: "" },
  /** @type {Look | null} */
  look: null,
  /** @type {Trouble | null} Why there is no look. */
  fault: null,
  /** @type {Draft | null} */
  draft: null,
  /** @type {Trouble | null} Why there is no draft. */
  unbuilt: null,
  isWriting: false,
  isStopped: false,
};

try {
  Object.assign(kept, JSON.parse(sessionStorage.getItem(KEY) ?? "{}"));
} catch {
  // A browser that keeps nothing still gets a page that works.
}

/** @type {(() => void)[]} */
const painters = [];

/** Has `paint` called after each change. @param {() => void} paint */
export function onChange(paint) {
  painters.push(paint);
}

export function changed() {
  for (const paint of painters) paint();
  // If the whole past does not fit, the present must.
  for (const past of [kept.past, []]) {
    try {
      sessionStorage.setItem(KEY, JSON.stringify({ ...kept, past }));
      return;
    } catch {}
  }
}
