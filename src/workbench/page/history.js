// The backups of this bus, each with "Undo".
/** @import {Backup} from "./types.js" */
import { call, troubleOf } from "./api.js";
import { button, count, fill, find, make, muted, troubleBox } from "./dom.js";
import { previewUndo } from "./preview.js";
import { kept, live } from "./store.js";

const FIRST_ROWS = 50;

const [dialog, list] = [find("dialog", "#history-dialog"), find("section", "#backups")];

/** @param {Backup} backup */
function row({ name, time, held, replaced_by, outcome, fits, is_unfinished, original, elsewhere }) {
  const marks = [
    is_unfinished && "Original: the write over it did not finish.",
    original && `Looks half-written. If it is the same panel, its original is the backup of ${original}.`,
    elsewhere && `Made on another bus: ${elsewhere}.`,
  ];
  const undo = () => {
    dialog.close();
    previewUndo(name);
  };
  return make(
    "tr",
    {},
    make("td", {}, time, fits && make("p", { className: "fits" }, "Fits this panel")),
    make("td", {}, held, ...marks.map((mark) => mark && make("b", {}, mark))),
    make("td", {}, replaced_by, outcome && make(outcome.startsWith("PASS") ? "div" : "b", {}, outcome)),
    make("td", {}, button("Undo", undo, { title: `Put back what the chip held at ${time}` })),
  );
}

/** @param {number} most */
async function load(most) {
  try {
    const { rows, count: all } = await call("history", { link: kept.link, most });
    const head = make("tr", {}, ...["Saved", "The chip held", "The write", "Put back"].map((title) => make("th", {}, title)));
    fill(
      list,
      all === 0
        ? muted("Nothing has been written on this bus yet.")
        : make("table", {}, make("thead", {}, head), make("tbody", {}, ...rows.map(row))),
      all > rows.length && button(`Show ${count(all - rows.length, "older backup")}`, () => load(all).then(() => list.focus())),
    );
  } catch (error) {
    fill(list, troubleBox(troubleOf(error)));
  }
}

export function setUpHistory() {
  find("p", "#backup-folder").textContent = `Each write is backed up first, in ${live.start.backups}`;
  find("button", "#history").onclick = () => {
    fill(list, muted("Looking…"));
    dialog.showModal();
    load(FIRST_ROWS);
  };
}
