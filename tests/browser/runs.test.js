// One panel after another: whose image and whose backup is whose.
import assert from "node:assert/strict";
import { after, test } from "node:test";
import { benches, chipOf, datasheet, edited, swapInPlace, until } from "./support.js";

const bench = benches(after);
const [NEW, OLD, THIRD] = ["b141ew03-vb", "b156hat01-0", "b121ew04-v2"].map((name) => chipOf(datasheet(name)));

async function flashAsCopy(tab) {
  await tab.press("Flash");
  await tab.page.getByLabel("Copy the earlier panel's image").check();
  await tab.write();
}

async function flashIsDoubted(tab) {
  await tab.press("Flash");
  await tab.sees("read from an earlier panel", "#preview");
}

async function undoIsDoubted(tab, words) {
  await tab.press("History");
  await tab.sees("PASS", "#backups");
  assert.equal(await tab.page.getByText("Fits this panel").count(), 0);
  await tab.press("Undo");
  await tab.sees(words, "#preview");
  assert(await tab.button("Write").isDisabled());
}

test("an earlier panel's image needs a tick to go onto the next", async (t) => {
  const { tab, desk } = await bench(t, NEW);
  await tab.read("Sound");
  desk.write("chip.bin", OLD);
  await flashIsDoubted(tab);
  assert(await tab.button("Write").isDisabled());
  await tab.page.getByLabel("Copy the earlier panel's image").check();
  await tab.write();
  assert.deepEqual(desk.read(), NEW);
});

test("a panel that is reseated is still its own, and its sibling is not", async (t) => {
  const sibling = (serial) => edited(edited(NEW, 0, 0x80), 12, serial, 256 - serial);
  const { tab, desk } = await bench(t, sibling(1));
  await tab.read("Damaged");
  await tab.press("Mend");
  await tab.set("product.year", "2010");
  await tab.flash();
  await swapInPlace(desk, tab, desk.read());
  await tab.set("product.year", "2011");
  await tab.flash();
  await swapInPlace(desk, tab, sibling(2));
  await flashIsDoubted(tab);
});

test("a twin of the panel that was just written is a new job, and its image needs a tick", async (t) => {
  const { tab, desk } = await bench(t, NEW);
  await tab.read("Sound");
  await tab.set("product.serial", "1111");
  await tab.flash();
  await swapInPlace(desk, tab, NEW);
  await flashIsDoubted(tab);
  await tab.press("Cancel");
  await tab.read("Sound");
  await until(async () => (await tab.field("product.serial").inputValue()) === "0");
});

test("in a batch, a read offers the file again and gives no idle PASS, and no backup passes for another panel's", async (t) => {
  const { tab, desk } = await bench(t, OLD);
  await tab.builtIn("B141EW03");
  await tab.flash();
  for (const panel of [edited(OLD, 12, 1, 255), THIRD]) {
    await swapInPlace(desk, tab, panel);
    await tab.read("Sound");
  }
  await tab.press("Flash");
  await tab.sees("the chip's own image, unchanged", "#preview");
  assert(await tab.button("Write").isDisabled());
  await tab.press("Cancel");
  await tab.press("Use b141ew03-vb (built in) again");
  await tab.sees("built in", "#current");
  await tab.flash();
  await tab.press("History");
  await tab.sees("Fits this panel", "#backups tr:has-text('0x4214')");
  assert.equal(await tab.page.getByText("Fits this panel").count(), 1);
  await tab.button("Undo").last().click();
  await tab.sees("several hold", "#preview");
  await tab.press("Cancel");
  await tab.press("Undo");
  await tab.write();
  assert.deepEqual(desk.read(), THIRD);
});

test("a clone's backup does not pass for that of the panel that was copied", async (t) => {
  const { tab, desk } = await bench(t, NEW);
  await tab.read("Sound");
  await swapInPlace(desk, tab, OLD);
  await flashAsCopy(tab);
  await swapInPlace(desk, tab, NEW);
  await tab.read("Sound");
  await undoIsDoubted(tab, "several hold");
  assert.match(desk.records()[0].panel, /^another panel on sim:/);
});

test("only a panel that has stayed in sight is known to be a backup's own", async (t) => {
  const { tab, desk, server } = await bench(t, OLD);
  const lookAway = async () => {
    server.process.kill("SIGSTOP");
    await tab.page.waitForTimeout(1700);
    server.process.kill("SIGCONT");
    await tab.status(/^PASS/);
  };
  await tab.builtIn("B141EW03");
  await tab.flash();
  await lookAway();
  await tab.press("Undo");
  await tab.sees("has not been in sight", "#preview");
  assert(await tab.button("Write").isEnabled());
  await tab.press("Cancel");
  await swapInPlace(desk, tab, THIRD);
  await tab.flash();
  await lookAway();
  await undoIsDoubted(tab, "several hold");
});

test("a panel that was written in an earlier job can take an identity", async (t) => {
  const { tab, desk } = await bench(t, []);
  await tab.builtIn("B141EW03");
  await tab.flash();
  await swapInPlace(desk, tab, OLD);
  await tab.press("New job");
  await tab.read("Sound");
  await swapInPlace(desk, tab, NEW);
  await tab.read("Sound");
  await tab.sees("Give this panel that identity", "#earlier");
});

test("in a run of twins, one that is done needs the tick again", async (t) => {
  const { tab, desk } = await bench(t, NEW);
  await tab.read("Sound");
  await tab.set("product.serial", "1");
  await tab.flash();
  await swapInPlace(desk, tab, NEW);
  await tab.set("product.serial", "2");
  await flashAsCopy(tab);
  await swapInPlace(desk, tab, desk.read());
  await tab.set("product.serial", "3");
  await flashIsDoubted(tab);
});
