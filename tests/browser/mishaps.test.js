// What goes wrong at a bench: chips, cables, tabs and the server.
import assert from "node:assert/strict";
import fs from "node:fs";
import { after, test } from "node:test";
import { benches, chipOf, datasheet, edited, swapInPlace, Tab, until } from "./support.js";

const bench = benches(after);
const [NEW, OLD, THIRD] = ["b141ew03-vb", "b156hat01-0", "b121ew04-v2"].map((name) => chipOf(datasheet(name)));
const SPD = Buffer.concat([Buffer.from("92110b0304190202031101080a00fe00", "hex")], 256);
/** Each page takes this long, which leaves time to interfere. */
const SLOW = "twr_us = 90000";

async function previewed(t, chip, options) {
  const all = await bench(t, chip, options);
  await all.tab.builtIn("B141EW03");
  await all.tab.press("Flash");
  await all.tab.sees("will change", "#preview");
  return all;
}

async function midWrite(t) {
  const all = await previewed(t, OLD, { faults: SLOW });
  await all.tab.press("Write");
  await until(() => !all.desk.read().equals(OLD));
  return all;
}

const causes = (desk) => desk.records().map(({ result, cause }) => cause ?? result);

test("a write-protected chip fails, with its state and the pin to ground", async (t) => {
  const { tab, desk } = await previewed(t, OLD, { faults: 'wp = "ignore"' });
  await tab.audit("preview");
  await tab.write(/^FAIL.*write-protected.*unchanged.*pin 7/);
  await tab.audit("fail");
  assert.doesNotMatch(await tab.text("#verdict"), /--/);
  assert.deepEqual([desk.read(), causes(desk)], [OLD, ["write-protect-silent"]]);
});

test("a panel is seen to leave and arrive, and a PASS does not outlast it or its image", async (t) => {
  const { tab, desk } = await previewed(t, OLD);
  await tab.write();
  await tab.audit("pass");
  await tab.set("product.serial", "5");
  await tab.status(/^“Flash”.*not of the image that is shown/);
  await tab.press("Step back");
  await tab.status(/^PASS/);
  fs.rmSync(desk.path("chip.bin"));
  await tab.sees("No panel", "#presence");
  await tab.status(/^“Flash”/);
  await tab.read("no chip answers");
  await tab.sees("Clock, SCL", "#reading");
  await tab.audit("wiring");
  assert(!fs.existsSync(desk.path("chip.bin")));
  desk.write("chip.bin", OLD);
  await tab.sees("A panel is plugged in", "#presence");
  assert.deepEqual([await tab.text("#reading"), await tab.page.title()], ["", "edidforge workbench"]);
});

test("a panel that is pulled in mid-write fails, and gets its original back", async (t) => {
  const { tab, desk } = await midWrite(t);
  fs.renameSync(desk.path("chip.bin"), desk.path("pulled"));
  await tab.status(/^FAIL.*stopped answering.*UNKNOWN.*“Undo”/);
  await tab.sees("No panel", "#presence");
  fs.rmSync(desk.path("chip.bin.faults"));
  fs.renameSync(desk.path("pulled"), desk.path("chip.bin"));
  await tab.read(/Damaged|Not an EDID/);
  await tab.status(/^FAIL/);
  await tab.press("Undo");
  await tab.write();
  assert.deepEqual(desk.read(), OLD);
});

for (const [name, first, second] of [
  ["another panel", OLD, THIRD],
  ["one with the same bytes", chipOf(), chipOf()],
]) {
  test(`a swap after the preview, for ${name}, is refused`, async (t) => {
    const { tab, desk } = await previewed(t, first);
    desk.write("chip.bin", second);
    await tab.sees("will refuse", "#preview");
    await tab.write(/^FAIL.*swapped.*unchanged/);
    assert.deepEqual([desk.read(), causes(desk)], [second, ["chip-changed"]]);
  });
}

test("a swap while the computer sleeps is refused", async (t) => {
  const { tab, desk, server } = await previewed(t, OLD);
  server.process.kill("SIGSTOP");
  await tab.page.waitForTimeout(1700);
  server.process.kill("SIGCONT");
  await tab.write(/^FAIL.*out of sight/);
  assert.deepEqual(desk.read(), OLD);
});

test("each guard needs its own tick, which holds for one preview of one panel", async (t) => {
  const broken = edited(NEW, 127, 0).subarray(0, 128);
  const { tab, desk } = await bench(t, SPD, { files: { "broken.bin": broken } });
  const [errors, spd] = ["Write the image with its errors", "Overwrite the memory module"].map((words) => tab.page.getByLabel(words));
  await tab.read("Not an EDID");
  await tab.openFile(desk.path("broken.bin"));
  await tab.press("Flash");
  await errors.check();
  await tab.sees("DDR3 memory module", "#preview");
  assert(await tab.button("Write").isDisabled());
  await tab.audit("guard");
  desk.write("chip.bin", SPD);
  await spd.click();
  await until(async () => !(await errors.isChecked()));
  await tab.sees("The image is invalid", "#preview");
  await errors.check();
  await spd.check();
  await tab.sees("will change", "#preview");
  await tab.press("Cancel");
  await tab.press("Flash");
  await tab.sees("The image is invalid", "#preview");
  assert.deepEqual([desk.read(), await errors.isChecked()], [SPD, false]);
  await errors.check();
  await spd.check();
  await tab.write();
  assert.deepEqual(desk.read().subarray(0, 128), broken);
});

test("of two tabs that have previewed one chip, the second is refused and the first keeps its PASS", async (t) => {
  const { tab, desk, newTab } = await previewed(t, OLD);
  const other = await newTab();
  await other.builtIn("B121EW04");
  await other.press("Flash");
  await other.sees("will change", "#preview");
  await tab.write();
  await other.page.locator("#verdict").filter({ hasText: "not of the image that is shown" }).waitFor();
  await other.write(/^FAIL.*contents changed/);
  await tab.page.waitForResponse(/look$/);
  await tab.status(/^PASS/);
  assert.deepEqual([desk.read(), await other.field("product.id").inputValue()], [NEW, "AUO4214"]);
  await other.flash();
  await tab.status(/^“Flash”/);
});

test("a closed tab does not cut a write short, and the next one shows the verdict", async (t) => {
  const { tab, desk, newTab } = await midWrite(t);
  await tab.status(/Writing. Leave the panel/);
  await tab.page.close();
  assert.notDeepEqual(desk.read(), NEW);
  await (await newTab()).status(/^PASS/);
  assert.deepEqual([desk.read(), causes(desk)], [NEW, ["pass"]]);
});

test("a write in progress is shown, also after a reload", async (t) => {
  const { tab } = await previewed(t, OLD, { faults: "twr_us = 190000" });
  await tab.press("Write");
  await tab.status(/Writing/);
  await tab.page.reload();
  await tab.status(/Writing|Verifying/);
  await tab.status(/^PASS.*At \d/);
});

test("Ctrl-C lets a write end, and the page can still save its image", async (t) => {
  const { tab, desk, server } = await midWrite(t);
  server.process.kill("SIGINT");
  assert.deepEqual([(await server.ended)[0], desk.read()], [0, NEW]);
  assert.match(server.said, /last write: PASS/);
  await tab.page.getByRole("alert").filter({ hasText: "has stopped" }).waitFor();
  await tab.status(/was verified/);
  await tab.audit("stopped");
  assert(await tab.button("Flash").isDisabled());
  desk.write("saved.toml", await tab.download(() => tab.press("Save this image as a panel file")));
  assert.deepEqual(chipOf(desk.run("edidforge build saved.toml --format bin")), NEW);
});

test("a server that is killed in mid-write gives a FAIL, and the next run has the original", async (t) => {
  const { tab, desk, server } = await midWrite(t);
  server.process.kill("SIGKILL");
  await tab.status(/^FAIL.*UNKNOWN/);
  fs.rmSync(desk.path("chip.bin.faults"));
  const next = await desk.serve();
  t.after(() => next.process.kill("SIGKILL"));
  const again = await Tab.open(tab.page.context(), next.address);
  await again.press("History");
  await again.sees("Original: the write over it did not finish", "#backups");
  await again.press("Undo");
  await again.write();
  assert.deepEqual(desk.read(), OLD);
});

test("undoing onto another panel needs a tick, and the command can use the bus meanwhile", async (t) => {
  const { tab, desk } = await previewed(t, OLD);
  await tab.write();
  desk.run("for n in 1 2 3 4 5 6 7 8; do edidforge verify b141ew03-vb --bus sim:chip.bin; done");
  desk.write("chip.bin", THIRD);
  await tab.press("History");
  await tab.press("Undo");
  await tab.sees("seems to be another panel's", "#preview");
  assert(await tab.button("Write").isDisabled());
});

test("a ledger that cannot be written gives no PASS and no write", async (t) => {
  const { tab, desk } = await previewed(t, OLD);
  fs.mkdirSync(desk.path("state/edidforge/ledger.sqlite"), { recursive: true });
  await tab.write(/^FAIL.*ledger.*unchanged/);
  assert.deepEqual(desk.read(), OLD);
});

test("a PASS goes when another program writes the chip, or the server hangs", async (t) => {
  const { tab, desk, server } = await previewed(t, OLD);
  await tab.write();
  server.process.kill("SIGSTOP");
  await tab.status(/^“Flash”/);
  server.process.kill("SIGCONT");
  await tab.status(/^PASS/);
  fs.writeFileSync(desk.path("chip.bin"), edited(NEW, 100, 1), { flag: "r+" });
  await tab.status(/^“Flash”/);
});

test("a PASS goes with its panel where NACKs are hidden, whatever the chip", async (t) => {
  const faults = "blind = true";
  const { tab, desk } = await bench(t, null, { faults, files: { "chip.bin": Buffer.concat([OLD, Buffer.alloc(3840, 0xff)]) } });
  await tab.page.getByText("Chip type and address").click();
  await tab.page.locator("#chip-type").selectOption("24c32");
  await tab.builtIn("B141EW03");
  await tab.flash();
  await swapInPlace(desk, tab, THIRD, faults);
  await tab.status(/^“Flash”/);
  await tab.read("24C32");
  assert.deepEqual(desk.read(), THIRD);
});

test("a cut write's Undo and a retry still know of it, and of no other damaged panel", async (t) => {
  const { tab, desk } = await previewed(t, OLD, { faults: "cut_after = 4" });
  await tab.write(/^FAIL.*UNKNOWN/);
  const torn = desk.read();
  await swapInPlace(desk, tab, edited(edited(OLD, 12, 9, 3), 0x56, 7));
  await tab.press("Undo");
  await tab.sees("seems to be another panel's", "#preview");
  await tab.press("Cancel");
  await swapInPlace(desk, tab, torn);
  await tab.press("Flash");
  await tab.sees("will change", "#preview");
  await swapInPlace(desk, tab, torn);
  await tab.write(/^FAIL.*may still be half-written/);
  await tab.press("History");
  await tab.sees("FAIL: lost-contact", "#backups");
  await tab.press("Close");
  await tab.press("Undo");
  await tab.write(/^PASS The backup is back/);
  assert.doesNotMatch(await tab.text("#verdict"), /half-written/);
  assert.deepEqual(desk.read(), OLD);
});

test("an image that arrives behind the preview gets no PASS", async (t) => {
  const { tab, desk } = await bench(t, OLD, { files: { "late.bin": THIRD } });
  await tab.builtIn("B141EW03");
  const upload = new Promise((resolve) => tab.page.route(/upload/, resolve));
  await tab.choose("Open a file", desk.path("late.bin"));
  await tab.press("Flash");
  await tab.sees("will change", "#preview");
  await (await upload).continue();
  await tab.sees("late.bin", "#current");
  await tab.write(/not of the image that is shown/);
  assert.deepEqual(desk.read(), NEW);
});
