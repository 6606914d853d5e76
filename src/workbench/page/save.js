// Saving: the server makes the files, and the browser decides where they go.
import { call, troubleOf } from "./api.js";
import { button, caution, fill, find, make, sentence, troubleBox } from "./dom.js";
import { kept, live, onChange } from "./store.js";
import { asked, settled } from "./work.js";

const [format, display] = [find("select", "#format"), find("select", "#for")];
let turn = 0;

/** @param {string} name @param {BlobPart} contents */
function offer(name, contents) {
  const href = URL.createObjectURL(new Blob([contents], { type: "application/octet-stream" }));
  make("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** @param {{name: string, base64: string}} file */
export function download({ name, base64 }) {
  offer(
    name,
    Uint8Array.from(atob(base64), (character) => character.charCodeAt(0)),
  );
}

/** @param {boolean} isOverride */
async function filesOf(isOverride) {
  await settled();
  const image = kept.work && { work: asked(kept.work), format: format.value, display: (isOverride && display.value) || null };
  const { files, notes, cautions } = await call("save", { image });
  const saved = make("p");
  // An override's way back has to be saved before it is.
  const buttons = files.map((file, at) => {
    const save = () => {
      download(file);
      fill(saved, `${file.name} has gone to the browser's downloads.`);
      buttons[at + 1]?.removeAttribute("disabled");
    };
    return button(`Save ${file.name}`, save, { className: "primary", disabled: at > 0 });
  });
  const dark = "A bad override can leave the screen dark. Read “Try before you flash” in the repair guide first";
  return [
    ...[...cautions, ...(isOverride ? [dark] : [])].map(caution),
    ...notes.map((note) => make("p", {}, sentence(note))),
    make("div", { className: "buttons" }, ...buttons),
    saved,
  ];
}

async function prepare() {
  const [own, place] = [++turn, find("div", "#saving")];
  const isOverride = live.start.formats.some(({ name, is_override }) => is_override && name === format.value);
  find("label", "#for-label").hidden = !isOverride;
  fill(place);
  const shown = await filesOf(isOverride).catch((error) => [troubleBox(troubleOf(error))]);
  if (own === turn) fill(place, make("div", { className: "scroll" }, ...shown));
}

async function openDialog() {
  find("dialog", "#save-dialog").showModal();
  fill(display, new Option("The display that the image came from", ""));
  prepare();
  const { displays } = await call("displays").catch(() => ({ displays: [] }));
  display.append(...displays.map(({ name, edid }) => new Option(`${name}: ${edid?.summary ?? "no EDID"}`, `display:${name}`)));
}

export function setUpSaving() {
  const [save, rescue] = [find("button", "#save"), find("button", "#rescue")];
  format.append(...live.start.formats.map(({ name, title }) => new Option(`${title} (${name})`, name)));
  format.onchange = prepare;
  display.onchange = prepare;
  save.onclick = openDialog;
  rescue.onclick = () => live.draft && offer(`panel-${live.draft.crc32}.toml`, live.draft.toml);
  onChange(() => {
    save.disabled = !live.draft || live.isStopped;
    rescue.hidden = !live.draft;
    find("div", "#stopped").hidden = !live.isStopped;
  });
}
