// What XML and JSON hold beside the data: the format's version, and the versions of classes.
import { type Document, NO_NODE } from "../core/document/document";
import { detached } from "../core/report/detach";
import type { Context } from "../core/report/error";
import type { Reporter } from "../core/report/reporter";
import { quote, suggest } from "../core/report/wording";

/** The highest that this release reads. A save states the lowest that has all it holds, so that older releases load it if they can. */
const FORMAT_VERSION = 2;

export function checkFormatVersion(found: string, context: Context, reporter: Reporter): void {
  const version = Number(found.replaceAll('"', ""));
  if (Number.isInteger(version) && version >= 1 && version <= FORMAT_VERSION) return;
  // Only a higher version can be a sound save. Anything else is damage, for which a backup may stand in.
  if (!(version > FORMAT_VERSION)) {
    reporter.fatal(
      "bad-structure",
      `There is no format version ${quote(found)}. Set it to 1, or restore a backup.`,
      context,
    );
  }
  const message = `The save has format version ${quote(found)}, and this release reads up to version ${FORMAT_VERSION}. Open it with a newer release.`;
  reporter.fatal("format-version", message, context);
}

/** Checks at the end of the input that it had both a version and data. */
export function checkEnvelope(
  document: Document,
  hasVersion: boolean,
  remedy: string,
  context: Context,
  reporter: Reporter,
): void {
  if (document.root === NO_NODE)
    reporter.fatal("bad-structure", `The input has no data, so it is not a save. ${remedy}`, context);
  if (!hasVersion) {
    reporter.error("bad-structure", "The input has no recordFormatVersion. Add it, with the value 1.", context);
  }
}

export function addClassVersion(
  document: Document,
  name: string | undefined,
  text: string,
  context: Context,
  reporter: Reporter,
): void {
  const versions = (document.versions ??= new Map<string, number>());
  if (name === undefined || versions.has(name) || !/^\s*\d{1,16}\s*$/.test(text)) {
    reporter.fatal(
      "bad-structure",
      "Each version needs a class, listed once, and a whole number. Correct this one.",
      context,
    );
  }
  versions.set(detached(name), Number(text));
}

/** Warns of something beside the data that is none of the `known` parts of a save. */
export function warnOfStray(name: string, known: readonly string[], context: Context, reporter: Reporter): void {
  const message = `${quote(name)} is outside the data, so it is dropped.${suggest(name, known)} Move it into "data", or remove it.`;
  reporter.log("warn", "unread-field", message, context);
}

/** What people and editors add to a file, and no document holds. */
export type Remark = "comments" | "schema hints" | "processing instructions";

/** A program passes over remarks. A tool that rewrites the file must tell, at the first of each kind. */
export function warnOfRemark(remark: Remark, context: Context, reporter: Reporter): void {
  if (!reporter.thorough) return;
  const message = `The ${remark} in this file are not data, so they are dropped. Keep the original if you need them.`;
  reporter.log("warn", "unread-field", message, context);
}
