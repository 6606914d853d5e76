// Step 2: where the image comes from. Also the choice of an old panel, which has the same ways.
/** @import {Source, Step} from "./types.js" */
import { call, Refused } from "./api.js";
import { currentReading, readChip } from "./chip.js";
import { choices, draw, fill, find, make, muted, sentence, troubleBox } from "./dom.js";
import { Picker } from "./picker.js";
import { kept, live, onChange } from "./store.js";
import { addStep, asked, startOn } from "./work.js";

const dialog = find("dialog", "#identity-dialog");

/** @param {Source} old @returns {Step} */
const identityOf = (old) => ({ kind: "identity", source: old.id, title: `${old.title} (${old.summary})` });

/** The chip that has just been read, if the image is from another panel on this bench. */
function laterPanel() {
  const [now, then] = [currentReading()?.source, kept.work?.source.chip];
  const isSame = now?.chip?.visit === then?.visit || now?.chip?.crc32 === then?.crc32 || now?.crc32 === live.draft?.crc32;
  return now && then && !isSame ? now : null;
}

/** @param {Picker} picker */
function paint(picker) {
  const { draft, unbuilt } = live;
  const title = kept.work?.source.title;
  draw(find("div", "#current"), [title, draft?.summary, draft?.doubt, unbuilt], () => [
    title
      ? make("div", { className: "box" }, make("b", {}, title), draft && make("p", {}, sentence(draft.summary)))
      : muted("None yet. Reading a chip takes its image."),
    draft?.doubt && troubleBox(draft.doubt),
    unbuilt && troubleBox(unbuilt),
  ]);
  const later = laterPanel();
  find("div", "#other-panel").hidden = !later || currentReading()?.state === "Blank";
  picker.part("button", "chip").disabled = !kept.link.bus;
}

/** @param {Picker} picker */
function askForOldPanel(picker) {
  const reads = kept.reads.filter((read) => read.chip?.crc32 !== kept.work?.source.chip?.crc32);
  const all = reads.map((read) => ({ title: read.title, lines: [read.summary], pick: () => picker.pick(async () => read) }));
  const how = "If its chip still answers, plug it in and press “Read chip”; it is then listed here. Or:";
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
    const [picker, files] = [front(), [...(data?.files ?? [])]];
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
  find("button", "#start-over").onclick = () => picker.pick(async () => laterPanel()).then(() => find("section", "#change").focus());
  find("button", "#inherit").onclick = () =>
    picker.pick(async () => {
      const [later, work] = [laterPanel(), kept.work];
      if (!later || !work) return null;
      const isChanged = work.repair !== "nothing" || work.steps.length > 0;
      await startOn(later, identityOf(isChanged ? await call("open", { made: asked(work) }) : work.source));
      find("button", "#flash").focus();
      return null;
    });
  find("button", "#identity").onclick = () => askForOldPanel(oldPanel);
  takeDropsAndPastes(() => (dialog.open ? oldPanel : document.querySelector("dialog[open]") ? null : picker));
  onChange(() => paint(picker));
}
