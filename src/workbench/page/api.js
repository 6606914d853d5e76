// Calls to the server.
/** @import {Answers, Trouble} from "./types.js" */
import { changed, live } from "./store.js";

/** A call that gave no result, and why. */
export class Refused extends Error {
  /** @param {Trouble} trouble */
  constructor(trouble) {
    super(trouble.message);
    this.trouble = trouble;
  }
}

/** What to tell the user of anything that a call has thrown. @param {unknown} error @returns {Trouble} */
export function troubleOf(error) {
  if (error instanceof Refused) return error.trouble;
  return { code: "internal", message: `The page has met a fault: ${error}`, help: "Reload it; your work is kept" };
}

/** @param {boolean} isStopped */
function noteStopped(isStopped) {
  if (live.isStopped === isStopped) return;
  live.isStopped = isStopped;
  changed();
}

/** @param {string} path @param {BodyInit} body */
async function post(path, body) {
  const response = await fetch(path, { method: "POST", body }).catch(() => null);
  const text = await response?.text().catch(() => undefined);
  // Whatever refuses this page's token is another run of the server.
  const isStopped = text === undefined || response?.status === 403;
  noteStopped(isStopped);
  if (isStopped) throw new Refused({ code: "stopped", message: "The workbench has stopped", help: "Start edidforge again" });
  if (!response?.ok) throw new Error(text);
  const answer = JSON.parse(text);
  if (answer.trouble) throw new Refused(answer.trouble);
  return answer;
}

/**
 * @template {keyof Answers} Name
 * @param {Name} name
 * @param {unknown} [asked]
 * @returns {Promise<Answers[Name]>}
 */
export function call(name, asked = null) {
  return post(name, JSON.stringify(asked));
}

/**
 * A file past the server's `limit` is not sent: cut off in mid-upload, a browser drops the reason.
 * @template {"upload" | "add-donors"} Name
 * @param {Name} name
 * @param {File} file
 * @param {number} limit
 * @returns {Promise<Answers[Name]>}
 */
export async function send(name, file, limit) {
  const refusal = (/** @type {string} */ why) =>
    new Refused({ code: "bad-input", message: `${file.name}: ${why}`, help: "Check that this is the right file" });
  if (file.size > limit) throw refusal(`it is larger than the limit of ${limit / 2 ** 20} MB`);
  try {
    await (file.size ? file.slice(0, 1) : file).arrayBuffer();
  } catch {
    throw refusal("it cannot be read, or is a folder");
  }
  return post(`${name}?${encodeURIComponent(file.name.toWellFormed())}`, file);
}
