// Each recipe of the repair guide, done on the page. The chip has to end as the guide's commands leave it.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { after, test } from "node:test";
import { benches, chipOf, Desk, datasheet, edited, fixture, PROJECT } from "./support.js";

const bench = benches(after);
const [DONOR, OLD] = [datasheet("b141ew03-vb"), datasheet("b121ew04-v2")];
const MONITOR = Buffer.from(new Desk().run(`edidforge build '${PROJECT}/docs/examples/extensions.toml' --format bin; rmdir "$PWD"`));

/** A one-page PDF with a datasheet's table. */
function pdfOf(bytes) {
  const rows = [...bytes].map((byte, at) => `(${[at, byte].map((it) => it.toString(16).padStart(2, "0")).join("     ")}     ${byte}) '`);
  const text = `BT /F 5 Tf 6 TL 40 830 Td (Address  Hex   Dec) ' ${rows.join("\n")} ET`;
  const objects = [
    "<< /Type /Catalog /Pages 2 0 R >>",
    "<< /Type /Pages /Kids [3 0 R] /Count 1 >>",
    "<< /Type /Page /Parent 2 0 R /MediaBox [0 0 595 842] /Contents 4 0 R /Resources << /Font << /F 5 0 R >> >> >>",
    `<< /Length ${text.length} >>\nstream\n${text}\nendstream`,
    "<< /Type /Font /Subtype /Type1 /BaseFont /Courier >>",
  ];
  return `%PDF-1.4\n${objects.map((it, at) => `${at + 1} 0 obj\n${it}\nendobj\n`).join("")}trailer\n<< /Root 1 0 R /Size 6 >>\n%%EOF\n`;
}

const FILES = {
  "donor.txt": fixture("dumps/edid-decode.txt"),
  EDID: fixture("dumps/edid-decode.txt"),
  "original.bin": chipOf(OLD),
  "other.bin": chipOf(DONOR),
  "panel.pdf": pdfOf(DONOR),
};
const GUIDE = fs.readFileSync(path.join(PROJECT, "docs/repair.md"), "utf8");
const COMMANDS = [...GUIDE.matchAll(/```sh\n(.*?)```/gs)].map(([, lines]) =>
  lines
    .replace(/^edidforge (check|diff).*/gm, "")
    .replace(/^edidforge (flash|restore)/gm, "$& --yes")
    .replaceAll("--bus 1", "--bus sim:chip.bin")
    .replaceAll("/dev/i2c-1", "sim:chip.bin")
    .replaceAll("/dev/i2c-2", "sim:other.bin"),
);

/** What the chip holds after `commands`, at a desk of their own. */
function byCommand(chip, commands) {
  const desk = new Desk();
  for (const [name, contents] of Object.entries({ ...FILES, "chip.bin": chipOf(chip) })) desk.write(name, contents);
  desk.run(commands);
  const result = desk.read();
  desk.remove();
  return result;
}

const mendBy = (button) => async (tab) => {
  await tab.read("Damaged");
  await tab.page.getByText("Other ways").click();
  await tab.press(button);
  await tab.sees("Repaired", "#changes");
  await tab.flash();
};

/** In the guide's order: a name, what the chip starts with, and the steps. */
const RECIPES = [
  [
    "look at a panel, and keep a copy",
    OLD,
    async (tab) => {
      await tab.read(/Sound: B121EW4, 12.1", AUO 0x4214/);
      assert.deepEqual(await tab.download(() => tab.press("Save a copy")), chipOf(OLD));
      await tab.press("Save as…");
      await tab.page.locator("#format").selectOption("html");
      assert.match(String(await tab.download(() => tab.press(/^Save .*html/))), /<h2>Gamut/);
    },
  ],
  [
    "clone a donor, from a dump or another bus",
    OLD,
    async (tab, desk) => {
      await tab.openFile(desk.path("donor.txt"));
      await tab.flash();
      assert.deepEqual(desk.read(), chipOf(DONOR));
      desk.write("chip.bin", chipOf(OLD));
      await tab.page.locator("#bus").selectOption({ label: "other.bin (simulated)" });
      await tab.press("From the chip");
      await tab.sees("The chip, read at", "#current");
      await tab.page.locator("#bus").selectOption({ label: "chip.bin (simulated)" });
      await tab.flash();
    },
  ],
  [
    "change one ID in place",
    DONOR,
    async (tab) => {
      await tab.read("Sound");
      await tab.set("product.id", "AUO3B45");
      await tab.flash();
    },
  ],
  [
    "give a replacement the old panel's identity",
    DONOR,
    async (tab, desk) => {
      await tab.read("Sound");
      await tab.press("Take an identity…");
      await tab.audit("identity");
      await tab.choose("Open a file", desk.path("original.bin"));
      await tab.sees("Take the identity of", "#changes");
      await tab.flash();
    },
  ],
  [
    "add a refresh rate",
    OLD,
    async (tab) => {
      await tab.read("Sound");
      await tab.page.getByLabel("Add a rate").fill("48");
      await tab.press("Add");
      await tab.sees("48.00 Hz", "#figures");
      await tab.flash();
    },
  ],
  ["mend a damaged header", edited(DONOR, 0, 0x80), mendBy("Mend the header only")],
  ["mend from the donors", edited(DONOR, 0x36, 0), mendBy("Mend")],
  ["set a checksum", edited(DONOR, 127, 0), mendBy("Set the checksums")],
  [
    "flash from a datasheet",
    [],
    async (tab, desk) => {
      await tab.read("Blank");
      await tab.openFile(desk.path("panel.pdf"));
      await tab.flash();
    },
  ],
  [
    "find a donor for a blank panel",
    [],
    async (tab, desk) => {
      await tab.choose("Add donors", desk.path("EDID"));
      await tab.sees(/Added \d new/);
      await tab.front().getByRole("searchbox", { name: "Find a donor" }).pressSequentially("B141EW03");
      await tab.sees("Matches: ", "#image");
      await tab.audit("donors");
      await tab.press(/0x3B44/);
      await tab.sees("donor:9ab4bd0f5bf7", "#current");
      await tab.flash();
    },
  ],
  [
    "undo",
    OLD,
    async (tab, desk) => {
      await tab.builtIn("B141EW03");
      await tab.flash();
      await tab.press("History");
      await tab.sees("AUO 0x4214", "#backups");
      await tab.audit("history");
      await tab.press("Undo");
      await tab.write(/^PASS.*0x4214/);
      assert.deepEqual(
        desk.records().map(({ command, result }) => `${command} ${result}`),
        ["flash pass", "restore pass"],
      );
    },
  ],
];

test("the guide has no recipe that is not done here", () => assert.equal(COMMANDS.length, RECIPES.length));

for (const [at, [name, chip, steps]] of RECIPES.entries()) {
  test(name, async (t) => {
    const { tab, desk } = await bench(t, chip, { files: FILES, words: ["--bus", "sim:chip.bin", "--bus", "sim:other.bin"] });
    await steps(tab, desk);
    assert.deepEqual(desk.read(), byCommand(name === "undo" ? DONOR : chip, COMMANDS[at]));
  });
}

test("the identity goes from one panel to the next on one programmer, though the old one is damaged", async (t) => {
  const { tab, desk } = await bench(t, edited(OLD, 0x38, 1));
  await tab.read("Damaged");
  await tab.press("Mend");
  await tab.sees("Repaired", "#changes");
  desk.write("chip.bin", chipOf(DONOR));
  await tab.read("Sound");
  await tab.audit("other-panel");
  await tab.press("Give this panel that identity");
  await tab.sees("Take the identity of", "#changes");
  await tab.flash();
  assert.deepEqual(desk.read(), byCommand(DONOR, COMMANDS[3]));
});

test("each format is the command's, byte for byte", async (t) => {
  const { tab, desk } = await bench(t, null, { files: { "monitor.bin": MONITOR } });
  await tab.openFile(desk.path("monitor.bin"));
  await tab.set("product.serial", "9");
  await tab.press("Save as…");
  for (const format of ["toml", "bin", "hex", "ihex", "c", "table", "inf", "plist"]) {
    await tab.page.locator("#format").selectOption(format);
    const saved = await tab.download(() => tab.press(new RegExp(`^Save .*\\.${format.replace("table", "txt")}$`)));
    const command = format === "toml" ? "import" : `build --format ${format}`;
    assert.deepEqual(saved, desk.run(`edidforge ${command} monitor.bin --set product.serial=9`), format);
  }
  await tab.audit("save");
  await tab.page.locator("#format").selectOption("reg");
  await tab.sees("no display in this machine's registry", "#saving");
});

test("the command that the page shows writes the same bytes, also where the steps are out of its order", async (t) => {
  const { tab, desk } = await bench(t, OLD);
  const shown = async (last) => {
    await tab.sees(last, "#command");
    return (await tab.text("#command")).replaceAll(desk.folder, ".");
  };
  await tab.read("Sound");
  await tab.set("display.size_mm", "262 x 164");
  assert.equal(await shown("262"), "edidforge flash sim:./chip.bin --set 'display.size_mm=[262, 164]' --bus sim:./chip.bin");
  await tab.page.getByLabel("Add a rate").fill("48");
  await tab.press("Add");
  await tab.set("timing.2.horizontal.front_porch", "40");
  const lines = await shown("front_porch");
  assert(lines.includes("\n"), lines);
  await tab.flash();
  assert.deepEqual(desk.read(), byCommand(OLD, lines));
  await tab.sees("48.00 Hz", "#reading");
});
