// Step 2: where the image comes from. Also the choice of an old panel, which has the same ways.
/** @import {Draft} from "./types.js" */
import { Refused } from "./api.js";
import { currentReading, readChip } from "./chip.js";
import { choices, draw, fill, find, make, muted, sentence, troubleBox } from "./dom.js";
import { Picker } from "./picker.js";
import { kept, live, onChange } from "./store.js";
import { addStep, identityOf, isChanged, startAfresh, startOn } from "./work.js";

const dialog = find("dialog", "#identity-dialog");

/** How the image stands to the chip that is plugged in. @param {Draft} draft */
function standingOf({ crc32, work }) {
  const chip = currentReading()?.source.crc32;
  if (chip === crc32) return "This is what the chip holds.";
  if (!chip && work.source.chip && work.source.chip.visit !== live.look?.visit) return "That panel may have been changed since.";
  return chip || isChanged(work) ? "Not on the chip yet." : "";
}

/** @param {Picker} picker */
function paint(picker) {
  const { draft, unbuilt } = live;
  const title = kept.work?.source.title;
  const standing = draft && standingOf(draft);
  const changes = draft && isChanged(draft.work) ? ", with your changes" : "";
  draw(find("div", "#current"), [title, changes, standing, draft?.summary, draft?.doubt, unbuilt], () => [
    title
      ? make(
          "div",
          { className: "box" },
          make("b", {}, title + changes),
          draft && make("p", {}, `${sentence(draft.summary)} `, standing && make("i", {}, standing)),
        )
      : muted("None yet. Reading a chip takes its image."),
    draft?.doubt && troubleBox(draft.doubt),
    unbuilt && troubleBox(unbuilt),
  ]);
  picker.root.inert = live.isStopped;
  picker.part("button", "chip").disabled = !kept.link.bus;
  find("button", "#new-job").disabled = !kept.work || live.isStopped;
}

/** @param {Picker} picker */
function askForOldPanel(picker) {
  const reads = kept.reads.filter((read) => read.chip?.crc32 !== kept.work?.source.chip?.crc32);
  const all = reads.map((read) => ({ title: read.summary, lines: [read.title], pick: () => picker.pick(async () => read) }));
  const how = "If its chip still answers, read the old panel first and the replacement after it. Otherwise:";
  fill(find("div", "#earlier-reads"), all.length > 0 ? choices(all) : make("p", {}, how));
  fill(picker.message);
  for (const details of dialog.querySelectorAll("details")) details.open = false;
  dialog.showModal();
}

/** A file that is dropped or pasted goes to whichever picker is in front. @param {() => Picker | null} front */
function takeDropsAndPastes(front) {
  /** @param {Event} event @param {DataTransfer | null} data */
  const take = (event, data) => {
    const text = data?.getData("text/plain") ?? "";
    const isForField = event.target instanceof HTMLInputElement && event.target.type !== "checkbox" && !data?.files.length;
    if (isForField) return;
    event.preventDefault();
    // A spreadsheet puts a picture of its cells beside their text.
    const [picker, files] = [front(), [...(data?.files ?? [])].filter((file) => !(text && file.type.startsWith("image/")))];
    if (files.length > 1) {
      const several = { code: "bad-input", message: "That is several files", help: "Give one, or use “Add donors” for many" };
      picker?.pick(() => Promise.reject(new Refused(several)));
    } else if (files.length > 0 || text.trim()) {
      picker?.openFile(files[0] ?? new File([text], "pasted.txt"));
    }
  };
  document.addEventListener("paste", (event) => take(event, event.clipboardData));
  document.addEventListener("drop", (event) => take(event, event.dataTransfer));
  document.addEventListener("dragover", (event) => event.preventDefault());
}

export function setUpImage() {
  const picker = new Picker(find("div", "#image-picker"), startOn);
  const oldPanel = new Picker(find("div", "#identity-picker"), (old) => addStep(identityOf(old)).then(() => dialog.close()));
  oldPanel.part("button", "chip").hidden = true;
  picker.part("button", "chip").onclick = () => picker.pick(readChip);
  find("button", "#new-job").onclick = () => {
    startAfresh();
    picker.part("input", "search").value = "";
    picker.search();
    find("section", "#chip").scrollIntoView();
    find("button", "#read").focus();
  };
  find("button", "#identity").onclick = () => askForOldPanel(oldPanel);
  takeDropsAndPastes(() => (dialog.open ? oldPanel : document.querySelector("dialog[open]") ? null : picker));
  onChange(() => paint(picker));
}
