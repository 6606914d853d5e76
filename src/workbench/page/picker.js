// The ways to a SOURCE: a file, a donor, a built-in panel, a display or a backup.
/** @import {Donor, Source} from "./types.js" */
import { call, send, troubleOf } from "./api.js";
import { button, choices, count, fill, find, make, muted, troubleBox, whileBusy } from "./dom.js";
import { kept, live } from "./store.js";

const MAX_BACKUPS = 20;

export class Picker {
  /** @param {HTMLElement} root @param {(source: Source) => Promise<unknown>} take */
  constructor(root, take) {
    root.append(find("template", "#picker").content.cloneNode(true));
    this.root = root;
    this.take = take;
    this.message = this.part("div", "message");
    /** Counts the pickings and the searches, so that a slow answer does not replace a later one. */
    this.turns = { pick: 0, search: 0 };

    this.whenChosen("open", "file", ([file]) => this.openFile(file));
    this.whenChosen("add", "files", (files) => whileBusy(this.part("button", "add"), () => this.addDonors(files)));
    this.part("input", "search").oninput = () => this.search();
    this.whenOpened("panels", async () => live.start.panels.map((it) => this.named(it.title, it.source, [it.summary])));
    this.whenOpened("displays", async () =>
      (await call("displays")).displays.flatMap(({ name, attached, edid }) =>
        edid ? [this.named(attached === false ? `${name} (not attached)` : name, edid.source, [edid.summary])] : [],
      ),
    );
    this.whenOpened("backups", async () => {
      const { rows } = kept.link.bus ? await call("history", { link: kept.link, most: MAX_BACKUPS }) : { rows: [] };
      return rows.map(({ name, time, held, original }) => ({
        title: time,
        lines: [held],
        caution: original && "Half-written",
        pick: () => this.open({ backup: { link: kept.link, name } }),
      }));
    });
  }

  /** @template {keyof HTMLElementTagNameMap} Tag @param {Tag} tag @param {string} name */
  part(tag, name) {
    return find(tag, `[data-part="${name}"]`, this.root);
  }

  /** @param {string} opener @param {string} input @param {(files: File[]) => unknown} use */
  whenChosen(opener, input, use) {
    const chooser = this.part("input", input);
    this.part("button", opener).onclick = () => chooser.click();
    chooser.onchange = () => {
      const files = [...(chooser.files ?? [])];
      chooser.value = "";
      if (files.length > 0) use(files);
    };
  }

  /** @param {string} name @param {() => Promise<Parameters<typeof choices>[0]>} list */
  whenOpened(name, list) {
    const details = this.part("details", name);
    const shown = (/** @type {Parameters<typeof choices>[0]} */ all) => (all.length > 0 ? choices(all) : muted("There are none."));
    details.ontoggle = async () => {
      if (details.open) fill(find("div", "", details), await list().then(shown, (error) => troubleBox(troubleOf(error))));
    };
  }

  /** @param {string} title @param {string} named @param {string[]} lines */
  named(title, named, lines) {
    return { title, lines, pick: () => this.open({ named }) };
  }

  /** @param {object} opening */
  open(opening) {
    return this.pick(() => call("open", opening));
  }

  /** @param {File} file */
  openFile(file) {
    return this.pick(() => send("upload", file, live.start.max_file));
  }

  /** Takes what `get` gives, once one of its images has been chosen. @param {() => Promise<Source | null>} get */
  async pick(get) {
    const turn = ++this.turns.pick;
    const hadFocus = this.message.contains(document.activeElement);
    fill(this.message, muted("Opening…"));
    try {
      const source = await get();
      if (turn !== this.turns.pick) return;
      if (source?.choices.length) {
        const all = source.choices.map(({ name, line }) => ({ title: line, pick: () => this.open({ choice: { of: source.id, name } }) }));
        fill(this.message, make("p", {}, `${source.title} holds ${count(all.length, "image")}. Pick one:`), choices(all));
        find("button", "", this.message).focus();
        return;
      }
      if (source) await this.take(source);
      fill(this.message);
      if (hadFocus) this.part("button", "open").focus();
    } catch (error) {
      if (turn !== this.turns.pick) return;
      fill(this.message, troubleBox(troubleOf(error)));
      this.message.scrollIntoView({ block: "nearest" });
    }
  }

  async search(each_unit = false) {
    const [label, turn] = [this.part("input", "search").value.trim(), ++this.turns.search];
    const found = async () => {
      const { donors, images } = await call("find-donors", { label, each_unit });
      const none = `No donor fits, among ${count(images, "image")}. Try less of the label, or its size and mode, or add donors.`;
      const listEach = () => this.search(true).then(() => this.part("input", "search").focus());
      const hasMore = !each_unit && donors.some(({ variants }) => variants > 1);
      return [
        donors.length > 0 ? choices(donors.map((it) => this.donor(it))) : muted(none),
        hasMore && button("List each variant", listEach),
      ];
    };
    const result = label ? await found().catch((error) => [troubleBox(troubleOf(error))]) : [];
    if (turn !== this.turns.search) return;
    fill(this.part("div", "donors"), ...result);
    this.part("div", "donors").querySelector("li, p")?.scrollIntoView({ block: "nearest" });
  }

  /** @param {Donor} donor */
  donor({ source, summary, why, near_miss, written_here, variants, origins, panel }) {
    const facts = [panel.inches && `${panel.inches.toFixed(1)}″`, panel.interface, panel.dell_part && `Dell ${panel.dell_part}`, summary];
    const lines = [facts.filter(Boolean).join(", "), `${near_miss ? "" : `Matches: ${why}. `}From ${origins[0] ?? source}`];
    const cautions = [
      near_miss && `Near miss: ${why}`,
      variants > 1 && `One of ${variants} variants`,
      written_here && "Written by this machine, so it may be an edit",
    ];
    const title = [panel.dell_model, ...panel.models].filter(Boolean).join(", ") || panel.id;
    return { ...this.named(title, source, lines), caution: cautions.filter(Boolean).join(". ") };
  }

  /** @param {File[]} files */
  async addDonors(files) {
    const [report, total] = [this.part("div", "added"), { new: 0, unreadable: 0 }];
    const troubles = [];
    for (const [done, file] of files.entries()) {
      fill(report, muted(`Adding ${file.name}, ${done + 1} of ${files.length}. A large zip takes a minute or two.`));
      try {
        const added = await send("add-donors", file, /\.zip$/i.test(file.name) ? live.start.max_zip : live.start.max_file);
        total.new += added.new;
        total.unreadable += added.unreadable;
      } catch (error) {
        troubles.push(troubleOf(error));
      }
    }
    const unreadable = total.unreadable > 0 ? `; ${count(total.unreadable, "file")} could not be read whole` : "";
    fill(
      report,
      make("p", { className: total.new > 0 ? "box good" : "box" }, `Added ${count(total.new, "new image")}${unreadable}.`),
      troubles.length > 0 && troubleBox({ ...troubles[0], details: troubles.slice(1, 10).map(({ message }) => message) }),
    );
    report.scrollIntoView({ block: "nearest" });
    await this.search();
  }
}
