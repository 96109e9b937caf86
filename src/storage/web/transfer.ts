// A slot as text that a player can copy, and back. Neither way needs the game's classes.
import { toBase64 } from "../../core/document/base64";
import { isDamage } from "../../core/report/damage";
import { misuse } from "../../core/report/error";
import { Reporter, type ReportOptions } from "../../core/report/reporter";
import { describe } from "../../core/report/wording";
import { binaryInText } from "../../formats/binary/as-text";
import { decodeBinary } from "../../formats/binary/decode";
import { isBinary } from "../../formats/binary/layout";
import { damagedText } from "../../formats/binary/pasted";
import { guarded } from "../../formats/guarded";
import { gzipInText, isGzip } from "../../formats/gzip";
import { admitInput } from "../../formats/text-input";
import { compress, expand } from "./gzip";
import { dataOf, isIntact, storedOf } from "./records";
import { checkName, sessionOf, type SlotOptions } from "./session";
import { copyOfSummary, MISSING, readSlot } from "./slots";

/** The options of `exportSlot`. */
export interface ExportSlotOptions extends SlotOptions, Pick<ReportOptions, "log"> {
  /** The slot's name in messages. Default: its own name. */
  sourceName?: string;
}

/** The options of `importSlot`. */
export interface ImportSlotOptions extends SlotOptions, Pick<ReportOptions, "log" | "limits"> {
  /** The text's name in messages. Default: the slot's name. */
  sourceName?: string;
  /** What `listSlots` gives for the imported save. The text holds no summary. Default `undefined`. */
  summary?: unknown;
  /** Fail with `conflict` if another tab has saved to the slot since this one loaded or saved it. Default `true`. */
  guard?: boolean;
}

/**
 * Gives a slot's save as compressed Base64 text, or `undefined` if there is no such slot. `importSlot`, `loadFile` and
 * the command line read that text. It needs no classes, so it also works for a save that the game cannot load. If the
 * newest save is damaged, it gives the previous one and warns.
 */
export async function exportSlot(name: string, options: ExportSlotOptions = {}): Promise<string | undefined> {
  checkName(name);
  const session = sessionOf(options);
  const { sourceName: source = name } = options;
  const reporter = new Reporter(options);
  const context = { path: "", source };

  return session.inTurn(async () => {
    const records = await readSlot(session, name, source);
    if (!records) return undefined;
    const [, newest, previous] = records;
    const intact = [newest, previous].find(isIntact);
    const data = dataOf(intact) ?? dataOf(newest) ?? dataOf(previous) ?? reporter.fatal("damaged", MISSING, context);
    if (!intact) {
      reporter.log("warn", "damaged", "The save is damaged, so its text can serve only for a repair.", context);
      return toBase64(data);
    }
    if (intact !== newest)
      reporter.log("warn", "backup-used", "Exported the backup, which is older: the newest save is damaged.", context);
    return toBase64(isGzip(data) ? data : await compress(data));
  });
}

/**
 * Puts the text of `exportSlot`, or of `format: "base64"`, in a slot, and keeps the slot's save as the previous one.
 * The text may have been changed by pasting. If it is not a whole save within `limits`, the slot stays as it is.
 * No class is consulted, so call `loadSlot` next.
 */
export async function importSlot(name: string, text: string, options: ImportSlotOptions = {}): Promise<void> {
  checkName(name);
  const session = sessionOf(options);
  if (typeof text !== "string") misuse(`Expected an export string, found ${describe(text)}. Pass the pasted text.`);
  const { guard = true, sourceName = name, limits, log } = options;
  const newReporter = (): Reporter => new Reporter({ sourceName, limits, log });
  const reporter = newReporter();
  const summary = copyOfSummary(options.summary, sourceName);
  // A save that failed to load is no reason to refuse: an import is how a player mends that.
  const loaded = session.loaded.get(name) || undefined;

  return session.change({ name, summary, guard, loaded }, reporter, async () =>
    storedOf(await compress(await checkedSave(text, newReporter))),
  );
}

/** The binary save in a text, once all of it has been decoded. */
async function checkedSave(text: string, newReporter: () => Reporter): Promise<Uint8Array> {
  const reporter = newReporter();
  // Gzip adds a little to data that it cannot compress, Base64 a third, and a link's encoding up to twice as much again.
  if (text.length > 5 * reporter.maxBytes + 100_000)
    reporter.exceeded("maxBytes", Math.floor(text.length / 5), { path: "", source: reporter.source });
  const readings = guarded(reporter, () => gzipInText(text, reporter));
  const bytes = readings
    ? await expandFirst(readings, newReporter)
    : guarded(reporter, () => binaryInText(text, reporter));
  if (!bytes || !isBinary(bytes)) {
    const message = 'The text is not an export string. Pass what exportSlot or format: "base64" gave.';
    return reporter.fatal("malformed", message, { path: "", source: reporter.source });
  }
  admitInput(bytes, reporter);
  guarded(reporter, () => decodeBinary(bytes, reporter)).release();
  return bytes;
}

async function expandFirst(readings: Iterable<Uint8Array>, newReporter: () => Reporter): Promise<Uint8Array> {
  for (const reading of readings) {
    try {
      return await expand(reading, newReporter());
    } catch (error) {
      if (!isDamage(error)) throw error;
    }
  }
  return damagedText("it was cut short or changed", newReporter());
}
