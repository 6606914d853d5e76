// The form and the ways to an image, by mouse and by keyboard.
import assert from "node:assert/strict";
import fs from "node:fs";
import { after, test } from "node:test";
import { benches, chipOf, datasheet, fixture, PROJECT, until } from "./support.js";

const bench = benches(after);
const PANEL = datasheet("b141ew03-vb");
const EXTENSIONS = `${PROJECT}/docs/examples/extensions.toml`;
const lit = (tab) => tab.page.locator("#bytes .lit").allInnerTexts();

test("a bad value is explained at its field, and stops the flash until it is put right", async (t) => {
  const { tab } = await bench(t, PANEL);
  await tab.audit("welcome");
  await tab.read("Sound");
  await tab.set("product.week", "99");
  await tab.set("product.serial", "258");
  await tab.sees(/from 0 to 54/, '[data-key="product.week"]');
  await tab.sees("258", "#figures");
  await tab.audit("bad-value");
  assert.deepEqual(await lit(tab), ["02", "01", "00", "00"]);
  assert.deepEqual([await tab.field("product.week").inputValue(), await tab.button("Flash").isDisabled()], ["99", true]);
  await tab.field("product.week").fill("9");
  await tab.sees("week 9 of", "#figures");
  assert(await tab.button("Flash").isEnabled());
  await tab.page.getByLabel("Add a rate").fill("fast");
  await tab.press("Add");
  await tab.sees("fast", "#job-trouble");
  await tab.page.locator("#bytes span").nth(0x17).click();
  assert.equal(await tab.page.evaluate("document.activeElement.name"), "display.gamma");
});

test("undo, redo and a reload lose nothing", async (t) => {
  const { tab } = await bench(t, PANEL);
  const shows = (serial, year) =>
    until(
      async () =>
        `${await tab.field("product.serial").inputValue()} ${await tab.field("product.year").inputValue()}` === `${serial} ${year}`,
    );
  await tab.read("Sound");
  await tab.field("product.serial").selectText();
  await tab.page.keyboard.type("12345");
  await tab.set("product.year", "2oo9");
  await tab.page.reload();
  await shows(12345, "2oo9");
  await tab.sees("Sound", "#reading");
  await tab.field("product.year").press("Control+z");
  await shows(12345, 2006);
  await tab.press("Step back");
  await shows(0, 2006);
  await tab.page.reload();
  await tab.press("Redo");
  await shows(12345, 2006);
  await tab.builtIn("B121EW04");
  await tab.press("Step back");
  await shows(12345, 2006);
});

test("figures that were redrawn in place are those that a reload draws", async (t) => {
  const { tab } = await bench(t, PANEL);
  await tab.openFile(EXTENSIONS);
  await tab.builtIn("B121EW04");
  await tab.set("color.red", "0.7, 0.29");
  await tab.set("timing.1.horizontal.blanking", "333");
  const figures = () => tab.page.locator("#figures").innerHTML();
  const patched = await figures();
  await tab.page.reload();
  await tab.sees("0.700", "#figures");
  assert.equal(await figures(), patched);
});

test("every key has an input, whose own value builds the same image", async (t) => {
  const { tab, desk } = await bench(t, null);
  await tab.openFile(EXTENSIONS);
  await tab.audit("extensions");
  const shown = JSON.parse(desk.run(`edidforge show '${EXTENSIONS}' --json`));
  const names = await tab.page.evaluate("[...document.querySelectorAll('#edits [name]')].map((input) => input.name)");
  const keys = Object.keys(shown.fields).filter((key) => !key.endsWith(".data"));
  assert.deepEqual(
    keys.filter((key) => !names.includes(key)),
    [],
  );
  const settings = await tab.page.evaluate(async () => {
    const [{ fields }, { valueFor }] = [await import("./form.js"), await import("./field.js")];
    const stated = [...fields.values()].filter(({ input }) => input.control !== "fixed" && input.bytes.length > 0);
    return stated.map((field) => `${field.input.key}=${valueFor(field.input, field.typed())}`);
  });
  const exact = settings.filter((setting) => !/timing\.\d+\.refresh_hz/.test(setting));
  assert(exact.length > 100);
  desk.run(`edidforge build '${EXTENSIONS}' -o all.bin`);
  assert.deepEqual(desk.run(`edidforge build all.bin --format bin ${exact.map((it) => `--set '${it}'`).join(" ")}`), desk.read("all.bin"));
});

test("each kind of control edits its key", async (t) => {
  const { tab, desk } = await bench(t, PANEL);
  await tab.read("Sound");
  await tab.press("Remove Timing 2");
  await tab.set("descriptor.1.name", "[my] panel");
  await tab.field("display.standby").check();
  await tab.field("timing.1.hsync_polarity").selectOption("positive");
  await tab.page.getByRole("checkbox", { name: "640x480@60" }).check();
  await tab.set("display.standard_timings", "1280x800@60, 1024x768@75");
  await tab.set("color.red", "0.6 0.35");
  await tab.page.getByLabel("Key", { exact: true }).fill("product.serial");
  await tab.page.getByLabel("Value", { exact: true }).fill("4");
  await tab.press("Set");
  await tab.flash();
  const { fields } = JSON.parse(desk.run("edidforge show sim:chip.bin --json"));
  const wanted = {
    "descriptor.1.name": "[my] panel",
    "display.standby": true,
    "timing.1.hsync_polarity": "positive",
    "display.established_timings": ["640x480@60"],
    "display.standard_timings": ["1280x800@60", "1024x768@75"],
    "color.red": [0.6, 0.35],
    "product.serial": 4,
    "timing.2.pixel_clock_mhz": undefined,
  };
  assert.deepEqual(Object.fromEntries(Object.keys(wanted).map((key) => [key, fields[key]])), wanted);
});

test("a file is opened by dropping or pasting, and one with several images asks which", async (t) => {
  const { tab, desk } = await bench(t, null);
  const hand = (type, text, name) =>
    tab.page.evaluate(
      ([type, text, name]) => {
        const data = new DataTransfer();
        name ? data.items.add(new File([text], name)) : data.setData("text/plain", text);
        const event =
          type === "drop"
            ? new DragEvent(type, { dataTransfer: data, bubbles: true })
            : new ClipboardEvent(type, { clipboardData: data, bubbles: true });
        document.body.dispatchEvent(event);
      },
      [type, String(text), name],
    );
  await hand("paste", fixture("datasheets/b121ew04-v2.hex"));
  await tab.sees("0x4214", "#current");
  await hand("drop", fs.readFileSync(`${PROJECT}/panels/b141ew01-v4.toml`), "variants.toml");
  await tab.sees("holds 3 images");
  await tab.audit("choice");
  await tab.press("4A");
  await tab.sees("variants.toml#4A", "#current");
  await hand("drop", "a letter to a customer", "letter.txt");
  await tab.sees("letter.txt: ", "#image");
  await tab.choose("Open a file", desk.write("huge.bin", Buffer.alloc(17 << 20)));
  await tab.sees("limit of 16 MB", "#image");
  await tab.flash();
  assert.deepEqual(desk.read(), chipOf(datasheet("b141ew01-v4-4a")));
});

test("names and EDID text stay text", async (t) => {
  const { tab, desk } = await bench(t, PANEL);
  const file = "<img src=x onerror=a()>.bin";
  desk.run(`edidforge build b141ew03-vb --unset timing.2 --set 'descriptor.1.name=<img src=x>' -o '${file}'`);
  await tab.choose("Add donors", desk.path(file));
  await tab.sees("Added 1 new image");
  await tab.openFile(desk.path(file));
  await tab.sees("<img src=x>", "#figures");
  await tab.press("Flash");
  await tab.sees("<img src=x>", "#preview");
  await tab.write();
  assert.equal(await tab.page.locator("img").count(), 1);
  assert.match(fs.readdirSync(desk.path("state/edidforge/added")).join(), /^[\da-f]{8} -img-src-x-onerror-a---\.dump$/);
});

test("by keyboard alone, the demonstration's damaged panel is mended and an identity is swapped", async (t) => {
  const { tab, desk } = await bench(t, null, { words: ["--demo"] });
  const { keyboard } = tab.page;
  const press = async (name, key = "Tab") => {
    await tab.page.getByText(name, { exact: true }).and(tab.page.locator(":enabled, a")).filter({ visible: true }).first().waitFor();
    for (let presses = 0; (await tab.page.evaluate("document.activeElement.textContent")) !== name; presses++) {
      assert(presses < 20, `${name} is out of reach`);
      await keyboard.press(key);
    }
    await keyboard.press("Enter");
  };
  await press("Read chip");
  await tab.sees(/Damaged: in byte 0x36/, "#reading");
  await tab.audit("damaged");
  await press("Mend");
  await tab.sees("Repaired", "#changes");
  await keyboard.press("Control+Enter");
  await press("Write");
  await tab.status(/^PASS/);
  assert.deepEqual(desk.read("state/edidforge/demo/workbench/practice socket"), chipOf(datasheet("b170pw03-v9")));
  await press("Old");
  await tab.status(/^“Flash”/);
  await press("Read chip");
  await tab.sees("0x1444", "#current");
  assert.equal(await tab.button("Give this panel that identity").count(), 0);
  await press("Replacement", "Shift+Tab");
  await tab.page.locator("#reading:empty").waitFor({ state: "attached" });
  await press("Read chip");
  await tab.sees("0x1444", "#earlier");
  await press("Give this panel that identity");
  await tab.sees("Take the identity of", "#changes");
  await press("Flash");
  await press("Write");
  await tab.status(/^PASS.*0x1444, 1280x800 at [\d.]+ Hz or/);
  assert.deepEqual(fs.readdirSync(desk.path("state/edidforge")), ["demo"]);
});

test("each change applies to what the page showed, and what it says of them stays true", async (t) => {
  const { tab } = await bench(t, PANEL);
  await tab.read("Sound");
  await tab.set("timing.1.refresh_hz", "50 Hz");
  await tab.set("timing.1.horizontal.blanking", "200");
  await tab.sees("48.65 Hz", "#current");
  await tab.field("timing.1.refresh_hz").fill("60");
  await tab.sees("at 60.00 Hz", "#current");
  await tab.set("timing.1.size_mm", "300, 180");
  await tab.set("display.size_mm", "30x19");
  await tab.sees("unlikely size", "#changes");
  await tab.set("product.year", "2009");
  await tab.field("display.size_mm").fill("330 x 210");
  await tab.sees("330 x 210 mm", "#figures");
  assert.doesNotMatch(await tab.text("#changes"), /unlikely/);
  await tab.press("Remove Timing 1");
  await tab.sees("Remove timing.1", "#changes");
  await tab.field("timing.1.refresh_hz").fill("45");
  await tab.sees("Later changes build on this", "#changes");
  const rows = await tab.page.locator("#changes .step").count();
  await tab.button(/^Take back: timing.1.horizontal/).dblclick();
  await until(async () => (await tab.page.locator("#changes .step").count()) < rows);
  assert.equal(await tab.page.locator("#changes .step").count(), rows - 1);
});

test("a value that was typed is written, whatever has been taken back", async (t) => {
  const { tab } = await bench(t, PANEL);
  await tab.read("Sound");
  await tab.set("product.serial", "111");
  await tab.set("product.id", "LEN40A3");
  await tab.field("product.serial").fill("222");
  await tab.sees("serial 222", "#current");
  await tab.press("Take back: product.serial = 111");
  await tab.field("product.serial").fill("111");
  await tab.sees("serial 111", "#current");
});

test("a descriptor's new kind brings the fields that it needs", async (t) => {
  const { tab, desk } = await bench(t, PANEL);
  await tab.read("Sound");
  await tab.press("Remove Timing 2");
  await tab.field("descriptor.1.kind").selectOption("range-limits");
  for (const [key, value] of Object.entries({ vertical_hz: "48, 61", horizontal_khz: "30 60", max_pixel_clock_mhz: "80" })) {
    await tab.set(`descriptor.1.${key}`, value);
  }
  await tab.flash();
  assert.deepEqual(JSON.parse(desk.run("edidforge show sim:chip.bin --json")).fields["descriptor.1.vertical_hz"], [48, 61]);
});

test("typing during a slow job is kept, and a second identity replaces the first", async (t) => {
  const { tab } = await bench(t, PANEL);
  await tab.read("Sound");
  const draft = new Promise((resolve) => tab.page.route(/draft$/, resolve, { times: 1 }));
  await tab.page.getByLabel("Add a rate").fill("48");
  await tab.press("Add");
  const held = await draft;
  await tab.set("product.serial", "77");
  await held.continue();
  await tab.sees(/48.00 Hz.*serial 77/, "#current");
  for (const panel of ["B170PW03", "B121EW04"]) {
    await tab.press("Take an identity…");
    await tab.front().getByText("Built-in panels").click();
    await tab.press(new RegExp(`^${panel}`));
    await tab.sees(panel.toLowerCase(), "#changes");
  }
  assert.doesNotMatch(await tab.text("#changes"), /1440x900/);
  await tab.press("New job");
  await tab.sees("Fit a replacement");
});

test("a damaged extension stays marked until it is mended, and editing it is warned of", async (t) => {
  const { tab, desk } = await bench(t, null);
  const image = desk.run(`edidforge build '${EXTENSIONS}' --format bin`);
  image[0x106] ^= 1;
  await tab.openFile(desk.write("damaged.bin", image));
  await tab.set("product.year", "2020");
  await tab.sees("This image is damaged");
  await tab.field("extension.2.underscan").click();
  await tab.sees("hides any wrong byte", "#changes");
});

for (const viewport of [
  { width: 1366, height: 625 },
  { width: 683, height: 700 },
]) {
  test(`it works in a window of ${viewport.width} by ${viewport.height}`, async (t) => {
    const { tab } = await bench(t, PANEL, { viewport });
    await tab.read("Sound");
    await tab.set("product.serial", "1");
    await tab.flash();
    await tab.audit(`window-${viewport.width}`);
  });
}
