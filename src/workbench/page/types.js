// What the server's calls take and give. This file is only for the type checker, and is not served.

/**
 * @typedef {object} Trouble
 * @property {string} code
 * @property {string} message
 * @property {string} help
 * @property {string[]} [details]
 * @property {boolean} [wiring] The pin table is worth a look.
 * @property {string | null} [tick] What the tick that lifts this guard says.
 */

/** @typedef {{summary: string, crc32: string}} Imaged */

/**
 * @typedef {object} Start
 * @property {string[]} chips
 * @property {string} chip
 * @property {(Imaged & {source: string, title: string})[]} panels
 * @property {{name: string, title: string, is_override: boolean}[]} formats
 * @property {{name: string, story: string}[] | null} tray
 * @property {number} max_file
 * @property {number} max_zip
 * @property {string} backups
 */

/** @typedef {{buses: {id: string, title: string, is_safe: boolean}[], first: string | null, if_none: string}} Buses */
/** @typedef {{bus: string, chip: string, address: number, lift: string | null}} Link */

/**
 * A SOURCE that the server holds.
 * @typedef {Imaged & {id: number, title: string, choices: {name: string, line: string}[], chip: {visit: number, crc32: string} | null}} Source
 */

/**
 * `typed` is a value as its field shows it.
 * @typedef {{kind: "set", key: string, value: string, typed: string[]}
 *   | {kind: "unset", key: string}
 *   | {kind: "add-mode", mode: string}
 *   | {kind: "identity", source: number, title: string}} Step
 */

/** @typedef {"nothing" | "header" | "header-and-checksums" | "from-donors"} Repair */
/** @typedef {{source: Source, repair: Repair, steps: Step[]}} Work */

/**
 * @typedef {object} Input
 * @property {string} key
 * @property {string} label
 * @property {string} unit
 * @property {string} help
 * @property {string} expected
 * @property {"text" | "flag" | "choice" | "set" | "numbers" | "list" | "toml" | "fixed"} control
 * @property {string[]} choices
 * @property {string[]} value
 * @property {number[]} bytes
 */

/** @typedef {{key: string, title: string, removable: boolean, bytes: number[], inputs: Input[]}} Table */

/**
 * What came of a step. With a `mistake`, the image is without it.
 * @typedef {{mistake: Trouble | null, remark: Trouble | null, notes: string[], cautions: string[]}} Outcome
 */

/**
 * @typedef {object} DraftParts
 * @property {Work} work What it is of. The page adds this.
 * @property {string} hex
 * @property {string} opened
 * @property {boolean} is_damaged
 * @property {Trouble | null} doubt
 * @property {string[]} notes
 * @property {string[]} cautions
 * @property {Outcome[]} outcomes One for each step.
 * @property {Table[]} form
 * @property {string} figures HTML, with all text in it escaped.
 * @property {string} toml
 * @typedef {Imaged & DraftParts} Draft
 */

/** @typedef {{state: string, line: string, has_edid: boolean, notes: string[], era: number, source: Source}} Reading */

/**
 * @typedef {object} Verdict
 * @property {number} id
 * @property {number} era
 * @property {string} time
 * @property {string} bus
 * @property {string} image
 * @property {string} crc32
 * @property {Trouble | null} failure
 * @property {string} chip
 * @property {boolean} is_as_before
 * @property {string[]} cautions
 * @property {string | null} undo
 */

/**
 * @typedef {object} Look
 * @property {"absent" | "present" | "unsure"} presence
 * @property {number} visit Changes with each panel.
 * @property {number | null} era Changes with each panel and each write.
 * @property {number} spell Changes whenever a panel could have been swapped.
 * @property {Trouble | null} fault
 * @property {{pages: number, sent: number} | null} progress
 * @property {Verdict | null} verdict
 * @property {number | null} plugged
 */

/**
 * @typedef {object} PreviewParts
 * @property {string} bus
 * @property {number} visit
 * @property {{code: string, tick: string}[]} lifted
 * @property {string[]} cautions
 * @property {Trouble} [refusal]
 * @property {{id: number, spell: number, chip: string, bytes: number, changes: {field: string, old: string | null, new: string | null}[]}} [plan]
 * @typedef {Imaged & PreviewParts} Preview
 */

/** @typedef {{name: string, time: string, held: string, replaced_by: string, outcome: string | null, fits: boolean, is_unfinished: boolean, original: string | null, elsewhere: string | null}} Backup */
/** @typedef {Imaged & {source: string, why: string, near_miss: boolean, written_here: boolean, variants: number, origins: string[], panel: {id: string, models: string[], inches: number | null, interface: string, dell_part: string | null, dell_model: string | null}}} Donor */
/** @typedef {{name: string, attached: boolean | null, edid: (Imaged & {source: string}) | null}} Display */

/**
 * What each call gives.
 * @typedef {{
 *   start: Start, buses: Buses, look: Look, read: Reading, plug: object, upload: Source, open: Source,
 *   displays: {displays: Display[]}, "find-donors": {donors: Donor[], images: number},
 *   "add-donors": {new: number, unreadable: number, images: number}, draft: Draft, command: {lines: string[], notes: string[]},
 *   save: {files: {name: string, base64: string}[], notes: string[], cautions: string[]},
 *   preview: Preview, write: Verdict, history: {rows: Backup[], count: number},
 * }} Answers
 */

export {};
