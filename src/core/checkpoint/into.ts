import type { Document } from "../document/document";
import { isObject } from "../model/built-ins";
import { misuse } from "../report/error";
import { describe } from "../report/wording";
import { restore } from "../restore/restore";
import type { Options, Settings } from "../walk/settings";
import { announce, putOwn } from "./own-properties";
import { rewind } from "./rewind";
import { saveMoment } from "./save";

/** The options of a call that loads a value. */
export interface ReadOptions<T = unknown> extends Options {
  /** A root to fill and return, in place of a new one. If the call throws, it is left as it was. */
  into?: T & object;
}

/**
 * Turns a document into objects, or into the root that `into` gives.
 *
 * @param reusable Whether the document is a snapshot's.
 * @param read Stands in for `restore`.
 */
export function load(
  document: Document,
  type: unknown,
  settings: Settings,
  into: unknown,
  reusable = false,
  read = restore,
): unknown {
  if (into === undefined) return read(document, type, settings, { reusable });
  if (!isObject(into)) misuse(`into must be the object to fill, found ${describe(into)}.`);
  const before = saveMoment(into, undefined, settings.silenced(), true).keep();
  const instances = before.infos.flatMap((info, place) => (info?.hasFields ? [place] : []));
  const ownAt = (place: number): PropertyDescriptorMap => before.extrasAt(place)?.own ?? {};
  const isInstance = instances.length > 0 && before.viewAt(instances[0]) === into;
  if (isInstance && Object.isFrozen(into)) misuse("into is frozen, and cannot be filled. Leave it out.");
  let linked = false;
  try {
    // An instance is filled behind its proxy, where its #private fields are.
    const target = isInstance ? before.objectAt(instances[0]) : into;
    const value = read(document, type, settings, { reusable, into: target, onLinked: () => (linked = true) });
    if (value === target) {
      for (const place of instances) announce(before.objectAt(place), before.viewAt(place), ownAt(place));
      return into;
    }
  } catch (error) {
    undo();
    throw error;
  }
  undo();
  return undefined;

  function undo(): void {
    rewind(before, settings.silenced(), linked);
    for (const place of instances) putOwn(before.objectAt(place), ownAt(place));
  }
}
