// Step 1: picking a bus, seeing a panel come and go, and reading its chip.
/** @import {Buses, Link, Trouble} from "./types.js" */
import { call, troubleOf } from "./api.js";
import { draw, find, make, muted, sentence, tick, troubleBox, whileBusy } from "./dom.js";
import { takeRead } from "./earlier.js";
import { download } from "./save.js";
import { changed, kept, live, onChange } from "./store.js";
import { look } from "./watch.js";
import { redraft } from "./work.js";

const MAX_READS = 20;
const LIST_EVERY_MS = 2000;
const PRESENCE = {
  present: "A panel is plugged in",
  absent: "No panel",
  unsure: "No panel, or a blank one: this adapter cannot tell",
};
/** @type {Record<string, string>} */
const TONES = { Sound: "good", Blank: "", Damaged: "bad" };

const [bus, type, address] = ["#bus", "#chip-type", "#address"].map((id) => find("select", id));
const [readButton, copy] = [find("button", "#read"), find("button", "#copy")];

/** @type {Buses} */
let offer = { buses: [], first: null, if_none: "" };
/** Why the last read failed, and on which panel. @type {{trouble: Trouble, visit?: number} | null} */
let unread = null;
/** The guard on the bus that has been ticked, so that it can be unticked. @type {string} */
let liftedTick = "This bus's guard is lifted";
let hasPicked = kept.link.bus !== "";

/** The last read, while it holds for the chip that is there. */
export function currentReading() {
  return kept.reading && kept.reading.era === live.look?.era && !live.isStopped ? kept.reading : null;
}

/** Reads the chip, and gives it as a SOURCE unless that fails. */
export async function readChip() {
  const link = kept.link;
  unread = null;
  try {
    const reading = await call("read", link);
    await look();
    if (link !== kept.link) return null;
    const others = kept.reads.filter((read) => read.chip?.crc32 !== reading.source.chip?.crc32);
    Object.assign(kept, { reading, reads: [reading.source, ...others].slice(0, MAX_READS) });
    return reading.source;
  } catch (error) {
    await look();
    [kept.reading, unread] = [null, { trouble: troubleOf(error), visit: live.look?.visit }];
    return null;
  } finally {
    changed();
  }
}

/** @param {Partial<Link>} parts */
function relink(parts) {
  Object.assign(kept, { link: { ...kept.link, ...parts }, reading: null });
  Object.assign(live, { look: null, fault: null });
  unread = null;
  changed();
  look();
}

async function listBuses() {
  offer = await call("buses").catch(() => offer);
  if (!hasPicked && offer.first) {
    hasPicked = true;
    relink({ bus: offer.first });
  }
  changed();
}

function paintChoices() {
  const { link } = kept;
  const isGone = link.bus !== "" && !offer.buses.some(({ id }) => id === link.bus);
  draw(bus, [offer.buses, isGone && link.bus], () => [
    new Option(offer.buses.length > 0 ? "Pick one" : "None found", ""),
    ...offer.buses.map(({ id, title, is_safe }) => new Option(is_safe ? title : `${title} (off limits)`, id)),
    isGone && new Option(`${link.bus} (gone)`, link.bus),
  ]);
  const wanted = [link.bus, link.chip, String(link.address)];
  [bus, type, address].forEach((select, at) => {
    if (select.value !== wanted[at]) select.value = wanted[at];
    select.disabled = live.isWriting;
  });
  find("span", "#chip-chosen").textContent = `${link.chip.toUpperCase()}, 0x${link.address.toString(16)}`;
}

function paintPresence() {
  const fault = live.fault ?? live.look?.fault;
  const presence = fault || live.isStopped || live.look?.era === null ? undefined : live.look?.presence;
  const line = find("p", "#presence");
  const words = presence ? PRESENCE[presence] : kept.link.bus ? "The bus is not being watched" : "No bus is picked";
  draw(line, words, () => [words]);
  line.className = presence === "present" ? "good" : "";
  const lacksAny = offer.buses.length === 0 && !kept.link.bus && offer.if_none;
  draw(find("div", "#bus-fault"), [fault, kept.link.lift, lacksAny], () => {
    const lift = () => {
      liftedTick = fault?.tick ?? liftedTick;
      relink({ lift: fault?.code });
    };
    return [
      lacksAny && muted(sentence(lacksAny)),
      fault && troubleBox(fault, fault.tick && tick(fault.tick, false, lift)),
      kept.link.lift && tick(liftedTick, true, () => relink({ lift: null })),
    ];
  });
}

function paintReading() {
  const reading = currentReading();
  const isNews = unread?.visit === live.look?.visit && unread?.trouble.code !== (live.fault ?? live.look?.fault)?.code;
  const trouble = isNews && !live.isStopped ? unread?.trouble : null;
  draw(find("div", "#reading"), [reading, trouble], () => [
    trouble && troubleBox(trouble),
    reading &&
      make(
        "div",
        { className: `box ${TONES[reading.state] ?? "doubt"}` },
        make("p", {}, make("b", {}, `${reading.state}:`), ` ${sentence(reading.line)}`),
        ...reading.notes.map((note) => make("p", {}, sentence(note))),
      ),
  ]);
  readButton.disabled = !kept.link.bus || live.isStopped;
  readButton.classList.toggle("primary", !reading && live.look?.presence !== "absent");
  copy.hidden = !reading;
}

function setUpTray() {
  const tray = find("fieldset", "#tray");
  const panels = [...(live.start.tray ?? []), { name: "None", story: "Unplug the panel" }];
  const numbers = panels.map((_, at) => (at < panels.length - 1 ? at : null));
  const buttons = panels.map(({ name, story }, at) =>
    make("button", { type: "button", title: story, onclick: () => call("plug", numbers[at]).then(look, look) }, name),
  );
  tray.append(...buttons);
  tray.hidden = false;
  onChange(() => {
    for (const [at, button] of buttons.entries()) button.ariaPressed = String(live.look?.plugged === numbers[at]);
  });
}

export async function setUpChip() {
  kept.link.chip ||= live.start.chip;
  type.append(...live.start.chips.map((name) => new Option(name.toUpperCase(), name)));
  address.append(...Array.from({ length: 8 }, (_, at) => new Option(`0x5${at}`, String(0x50 + at))));
  bus.onchange = () => {
    hasPicked = true;
    relink({ bus: bus.value, lift: null });
  };
  type.onchange = () => {
    relink({ chip: type.value });
    redraft();
  };
  address.onchange = () => relink({ address: Number(address.value) });
  readButton.onclick = () =>
    whileBusy(readButton, async () => {
      const source = await readChip();
      if (source && kept.reading?.has_edid) await takeRead(source);
    });
  copy.onclick = async () => (await call("save", { chip: kept.reading?.source.id })).files.forEach(download);
  if (live.start.tray) setUpTray();
  for (const paint of [paintChoices, paintPresence, paintReading]) onChange(paint);
  await listBuses();
  setInterval(() => document.hidden || live.isWriting || listBuses(), LIST_EVERY_MS);
}
