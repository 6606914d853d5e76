// The page's side of tests/windows/workbench, which starts the exe and checks what came of this.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { launch, Tab } from "./support.js";

const { JOB, ADDRESS, FOLDER } = process.env;

const JOBS = {
  async flash(tab) {
    await tab.sees("A panel is plugged in", "#presence");
    assert.match(await tab.text("#bus option:checked"), /^CH341A/);
    await tab.read("Sound");
    await tab.openFile(path.join(FOLDER, "néw panel.bin"));
    await tab.flash();
  },

  async displays(tab) {
    const save = async (ending) =>
      fs.writeFileSync(path.join(FOLDER, `page.${ending}`), await tab.download(() => tab.press(new RegExp(`-\\w{8}.${ending}$`))));
    await tab.sees("No CH341A programmer was found");
    await tab.page.locator("#image").getByText("This computer's displays").click();
    await tab.press(/^TST0002/);
    await tab.sees("the system's copy", "#current");
    await tab.press("Save as…");
    await save("toml");
    await tab.press("Close");
    await tab.press(/^TST0001/);
    await tab.sees("display:TST0001", "#current");
    await tab.set("product.serial", "7");
    await tab.press("Save as…");
    await tab.page.locator("#format").selectOption("reg");
    assert(await tab.button(/-\w{8}.reg$/).isDisabled());
    await save("undo.reg");
    await save("reg");
  },
};

test(JOB, async (t) => {
  const browser = await launch();
  t.after(() => browser.close());
  const tab = await Tab.open(await browser.newContext(), ADDRESS);
  await JOBS[JOB](tab);
  assert.deepEqual(tab.faults, []);
});
