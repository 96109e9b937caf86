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
 */
export function load(document: Document, type: unknown, settings: Settings, into: unknown, reusable = false): unknown {
  if (into === undefined) return restore(document, type, settings, { reusable });
  if (!isObject(into)) misuse(`into must be the object to fill, found ${describe(into)}.`);
  const before = saveMoment(into, undefined, settings.silenced(), true);
  const [root] = before.instances;
  if (root?.view === into && Object.isFrozen(into)) misuse("into is frozen, and cannot be filled. Leave it out.");
  let linked = false;
  try {
    // An instance is filled behind its proxy, where its #private fields are.
    const target = root?.view === into ? root.object : into;
    const value = restore(document, type, settings, { reusable, into: target, onLinked: () => (linked = true) });
    if (value === target) {
      for (const saved of before.instances) announce(saved, saved.more?.own ?? {});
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
    for (const { object, more } of before.instances) putOwn(object, more?.own ?? {});
  }
}
