import type { JournalEntry, JournalEvent } from "../../shared/api/views.js";
import type { Logger } from "../../shared/log/logging.js";
import { withoutCredentials } from "../../shared/text/secrets.js";
import { sentenceFor } from "./formatter.js";

const ENTRIES_KEPT = 1000;
const WARNINGS: readonly JournalEvent["kind"][] = ["offline", "clash", "refusal", "retune", "warning"];

/** What has happened lately, in memory. Every entry is logged too. */
export class Journal {
  readonly entries: JournalEntry[] = [];
  private seq = 0;

  constructor(
    private readonly log: Logger,
    private readonly onEntry: (entry: JournalEntry) => void,
  ) {}

  record(given: JournalEvent): void {
    const event = "text" in given ? { ...given, text: withoutCredentials(given.text) } : given;
    const message = withoutCredentials(sentenceFor(event));
    const entry = { seq: ++this.seq, time: new Date().toISOString(), ...event, message };
    if (this.entries.push(entry) > ENTRIES_KEPT) this.entries.shift();
    const fields = { kind: entry.kind, ...("session" in entry && { session: entry.session }) };
    this.log[WARNINGS.includes(entry.kind) ? "warn" : "info"](fields, message);
    this.onEntry(entry);
  }

  warn(text: string): void {
    this.record({ kind: "warning", text });
  }
}
