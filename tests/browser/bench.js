// How soon the workbench is ready, and how soon an edit is redrawn. Usage: tests/browser/run bench.js
import { test } from "node:test";
import { chipOf, Desk, datasheet, launch, PROJECT, Tab } from "./support.js";

const [STARTS, EDITS] = [60, 200];

function report(name, times) {
  const at = (share) => times.toSorted((a, b) => a - b)[Math.ceil(times.length * share) - 1].toFixed(1);
  console.log(`${name}: median ${at(0.5)} ms, 95th percentile ${at(0.95)} ms, of ${times.length}`);
}

/** In the page: from each keystroke to the end of the first frame that has the new bytes. */
async function timeEdits([key, values]) {
  const [input, bytes, times] = [document.querySelector(`[name="${key}"]`), document.querySelector("#bytes"), []];
  input.focus();
  for (const value of values) {
    const drawn = new Promise((resolve) => {
      const observer = new MutationObserver(() => {
        observer.disconnect();
        requestAnimationFrame(() => setTimeout(resolve));
      });
      observer.observe(bytes, { childList: true, subtree: true });
    });
    const start = performance.now();
    input.value = value;
    input.dispatchEvent(new Event("input", { bubbles: true }));
    await drawn;
    times.push(performance.now() - start);
    await new Promise((resolve) => setTimeout(resolve, 30 + Math.random() * 17));
  }
  return times;
}

test("the workbench's speed", async () => {
  const [browser, desk] = [await launch(), new Desk()];
  const context = await browser.newContext({ viewport: { width: 1366, height: 768 } });
  const [printed, ready] = [[], []];
  desk.write("chip.bin", chipOf(datasheet("b141ew03-vb")));
  for (let run = 0; run < STARTS; run++) {
    const page = await context.newPage();
    await page.addInitScript(() => {
      const note = () => requestAnimationFrame(() => setTimeout(() => Object.assign(window, { readyAt: Date.now() })));
      new MutationObserver(note).observe(document, { subtree: true, attributeFilter: ["data-ready"] });
    });
    await page.waitForTimeout(500);
    const start = Date.now();
    const server = await desk.serve();
    printed.push(Date.now() - start);
    await page.goto(server.address, { waitUntil: "commit" });
    await page.waitForTimeout(800);
    ready.push((await page.evaluate("readyAt")) - start);
    server.process.kill();
    await Promise.all([server.ended, page.close()]);
  }
  report("From the command to its address", printed);
  report("From the command to a page that shows the panel, in a browser that is running", ready);

  const server = await desk.serve();
  const tab = await Tab.open(context, server.address);
  const edits = (key, first) => tab.page.evaluate(timeEdits, [key, Array.from({ length: EDITS }, (_, at) => String(first + at))]);
  await tab.read("Sound");
  await tab.sees("Timings", "#figures");
  report("A panel's serial number", await edits("product.serial", 1));
  report("A panel's timing", await edits("timing.1.horizontal.blanking", 200));
  await tab.openFile(`${PROJECT}/docs/examples/extensions.toml`);
  report("A timing of a panel with two extensions", await edits("timing.1.horizontal.blanking", 200));
  server.process.kill();
  await Promise.all([server.ended, browser.close()]);
  desk.remove();
});
