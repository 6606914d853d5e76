// A workbench on simulated chips in a folder of its own, and its page in Chromium.
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { createRequire } from "node:module";
import os from "node:os";
import path from "node:path";
import { createInterface } from "node:readline";
import { chromium } from "playwright-core";

export const PROJECT = path.resolve(import.meta.dirname, "../..");
export const BINARY = process.env.EDIDFORGE ?? path.join(PROJECT, "target/release/edidforge");
const AXE = fs.readFileSync(createRequire(import.meta.url).resolve("axe-core/axe.min.js"), "utf8");
const PATIENCE_MS = Number(process.env.PATIENCE_MS ?? 30_000);

export const fixture = (name) => fs.readFileSync(path.join(PROJECT, "tests/fixtures", name));
export const datasheet = (name) => Buffer.from(fixture(`datasheets/${name}.hex`).toString().replace(/\s/g, ""), "hex");
export const chipOf = (bytes = []) => Buffer.concat([Buffer.from(bytes), Buffer.alloc(256, 0xff)], 256);

export function edited(bytes, at, ...values) {
  const copy = Buffer.from(bytes);
  copy.set(values, at);
  return copy;
}

export function launch() {
  const onPath = process.env.PATH.split(path.delimiter).map((folder) => path.join(folder, "chromium"));
  const executablePath = process.env.CHROMIUM ?? onPath.find(fs.existsSync);
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"], ignoreDefaultArgs: ["--hide-scrollbars"] });
}

export async function until(condition) {
  for (const start = Date.now(); !(await condition()); await new Promise((resolve) => setTimeout(resolve, 10))) {
    assert(Date.now() - start < PATIENCE_MS, `never came true: ${condition}`);
  }
}

/** A folder to run the command in. */
export class Desk {
  folder = fs.mkdtempSync(path.join(os.tmpdir(), "bench-"));

  path = (name) => path.join(this.folder, name);
  read = (name = "chip.bin") => fs.readFileSync(this.path(name));
  remove = () => fs.rmSync(this.folder, { recursive: true, force: true });
  env = (more) => ({ ...process.env, XDG_STATE_HOME: this.path("state"), ...more });

  /** As a new file, which for a chip is a new panel. */
  write(name, contents) {
    fs.writeFileSync(this.path("new"), contents);
    fs.renameSync(this.path("new"), this.path(name));
    return this.path(name);
  }

  /** Runs a line of shell, in which edidforge is the binary under test. */
  run(line) {
    const script = `set -e; edidforge() { "$BINARY" "$@"; }\n${line}`;
    return execFileSync("sh", ["-c", script], { cwd: this.folder, env: this.env({ BINARY }), stdio: "pipe" });
  }

  records = () => this.run("edidforge log --format jsonl").toString().split("\n").filter(Boolean).map(JSON.parse);

  async serve(words = ["--bus", "sim:chip.bin"], env = {}) {
    const process = spawn(BINARY, ["workbench", "--no-browser", ...words], { cwd: this.folder, env: this.env(env) });
    const server = { process, said: "", ended: once(process, "close") };
    process.stderr.on("data", (text) => {
      server.said += text;
    });
    [server.address] = await Promise.race([once(createInterface(process.stdout), "line"), server.ended.then(() => [null])]);
    assert(server.address, server.said);
    return server;
  }
}

/** A tab, used by the names that a person sees. */
export class Tab {
  /** Script errors, breaches of the content policy, and requests to anywhere else. */
  faults = [];

  static async open(context, address) {
    const tab = Object.assign(new Tab(), { page: await context.newPage() });
    tab.page.setDefaultTimeout(PATIENCE_MS);
    tab.page.on("pageerror", (error) => tab.faults.push(error.stack));
    tab.page.on("console", (message) => /Content.Security/i.test(message.text()) && tab.faults.push(message.text()));
    tab.page.on("request", (request) => request.url().includes(new URL(address).origin) || tab.faults.push(request.url()));
    await tab.page.goto(address);
    await tab.ready();
    return tab;
  }

  ready = () => this.page.locator("body[data-ready]").waitFor();
  /** An open dialog, or else the page. */
  front = () => this.page.locator("dialog[open], body:not(:has(dialog[open]))");
  button = (name) => this.front().getByRole("button", { name, exact: true });
  press = (name) => this.button(name).first().click();
  field = (key) => this.page.locator(`[name="${key}"]`);
  text = (selector) => this.page.locator(selector).innerText();
  sees = (words, within = "body") => this.page.locator(within).getByText(words).filter({ visible: true }).first().waitFor();
  status = (words) => this.page.getByRole("status").filter({ hasText: words }).waitFor();

  async read(words) {
    await this.press("Read chip");
    await this.sees(words, "#reading");
    await this.page.locator("#read:not([aria-busy])").waitFor();
  }

  async choose(button, ...files) {
    const [chooser] = await Promise.all([this.page.waitForEvent("filechooser"), this.press(button)]);
    await chooser.setFiles(files);
  }

  async openFile(file) {
    await this.choose("Open a file", file);
    await this.sees(path.basename(file), "#current");
  }

  async builtIn(title) {
    const list = this.front().locator("details:visible", { hasText: "Built-in panels" });
    await list.locator("summary").click();
    await list.getByRole("button", { name: title }).click();
    await this.sees(/built in/, "#current");
    await list.locator("summary").click();
  }

  /** Types a value, and waits until the page has drawn its result. */
  async set(key, value) {
    await this.field(key).fill(value);
    await this.sees(`${key} =`, "#changes");
  }

  async flash(verdict = /^PASS/) {
    await this.press("Flash");
    await this.write(verdict);
  }

  async write(verdict = /^PASS/) {
    await Promise.all([this.page.waitForResponse(/\/write$/), this.press("Write")]);
    await this.page.locator("#write:not(.busy)").waitFor();
    await this.status(verdict);
  }

  async download(press) {
    const [download] = await Promise.all([this.page.waitForEvent("download"), press()]);
    return fs.readFileSync(await download.path());
  }

  /** Holds this state to axe-core and to the window's size, in both themes. With $SHOTS, also saves its pictures there. */
  async audit(name) {
    for (const colorScheme of ["dark", "light"]) {
      await this.page.emulateMedia({ colorScheme });
      if (process.env.SHOTS) await this.page.screenshot({ path: path.join(process.env.SHOTS, `${name}-${colorScheme}.png`) });
      if (!(await this.page.evaluate("'axe' in window"))) await this.page.evaluate(AXE);
      const { violations } = await this.page.evaluate("axe.run({ resultTypes: ['violations'] })");
      const found = violations.flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.target}: ${node.failureSummary}`));
      assert.deepEqual(found, [], `${name}, ${colorScheme}`);
    }
    const size = await this.page.evaluate("[document.documentElement.scrollWidth, document.documentElement.scrollHeight]");
    const { width, height } = this.page.viewportSize();
    assert(size[0] <= width && (size[1] <= height || width < 1100), `${name} takes ${size}`);
  }
}

/** As a real swap looks: the file stays the same one, and only what answers changes. */
export async function swapInPlace(desk, tab, bytes, faults = "") {
  desk.write("chip.bin.faults", `${faults}\npresent = false`);
  await tab.sees(/^No panel/, "#presence");
  fs.writeFileSync(desk.path("chip.bin"), bytes);
  desk.write("chip.bin.faults", faults);
}

/** Gives a `bench(t, chip, options)` that starts a workbench and its page for one test, and ends them after it. */
export function benches(after) {
  const browser = launch();
  after(async () => (await browser).close());
  return async (t, chip, { words, faults, files = {}, env, viewport = { width: 1366, height: 768 } } = {}) => {
    const desk = new Desk();
    if (chip) desk.write("chip.bin", chipOf(chip));
    if (faults) desk.write("chip.bin.faults", faults);
    for (const [name, contents] of Object.entries(files)) desk.write(name, contents);
    const [server, context] = await Promise.all([desk.serve(words, env), browser.then((it) => it.newContext({ viewport }))]);
    const tabs = [];
    t.after(async () => {
      await context.close();
      server.process.kill("SIGKILL");
      await server.ended;
      desk.remove();
      assert.deepEqual(
        tabs.flatMap((tab) => tab.faults),
        [],
      );
    });
    const newTab = async () => tabs[tabs.push(await Tab.open(context, server.address)) - 1];
    return { desk, server, newTab, tab: await newTab() };
  };
}
