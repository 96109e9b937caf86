import { capture } from "../core/capture/capture";
import { clone } from "../core/clone/clone";
import type { Pair } from "../core/clone/pair";
import type { Document } from "../core/document/document";
import { decode, encode, FORMATS } from "../formats/codec";
import { ANY } from "../core/model/type";
import { misuse, RecorderError } from "../core/report/error";
import { describe, quote } from "../core/report/wording";
import { restore } from "../core/restore/restore";
import { type Options, Settings } from "../core/walk/settings";
import { Differ } from "./diff";
import { Constants } from "./losses/constants";
import { Earlier } from "./losses/earlier";
import { findLosses, type Loss } from "./losses/find";

/** Round-trips a value through clone and every format. It throws at the first fault, and warns of what is not saved. */
export function verify(value: unknown, type: unknown, options: Options & { strict?: boolean }): void {
  const outer = new Settings(options);
  const { strict = false } = options;
  if (typeof strict !== "boolean") misuse("strict must be true or false.");
  const earlier = new Earlier();
  let unread: RecorderError | undefined;
  const strictly: Options = {
    ...options,
    onError: "throw",
    log(diagnostic) {
      // Losses of this kind are reported below, once.
      if (diagnostic.code === "common-default") return;
      if (diagnostic.code !== "unread-field") return outer.send(diagnostic);
      const message =
        "record writes this field, and does not read it. Record it in both modes, or ignore it when reading.";
      unread ??= new RecorderError("unread-field", message, { path: diagnostic.path });
    },
  };
  const settings = new Settings(strictly);
  const noting = new Settings({ ...strictly, unwrap: (met) => earlier.note(outer.unwrap ? outer.unwrap(met) : met) });

  // A class may leave fields out of clones, so each copy is compared as its route sees it.
  const stateOf = (object: unknown, intent: "clone" | "serialize", using = settings) =>
    capture(object, type, using, { intent, knownOnly: true });
  const constants = new Constants();
  const pairs: Pair[] = [];
  let losses: Loss[];
  try {
    const saved = capture(value, type, noting);
    const originals = { clone: stateOf(value, "clone", noting), serialize: stateOf(value, "serialize") };
    constants.note(earlier.objects, settings.classes);
    clone(value, type, settings, pairs);
    losses = findLosses(pairs, constants, outer);
    constants.undo();
    refuseChanges(pairs, earlier.undo());
    refuseMissingServices(losses, options);

    for (const route of ["clone", ...FORMATS] as const) {
      const copy =
        route === "clone"
          ? clone(value, type, settings)
          : restore(decode(encode(saved, { format: route }, settings), settings), type ?? ANY, settings);
      if (unread) throw unread;
      const intent = route === "clone" ? route : "serialize";
      refuseDifference(route, originals[intent], stateOf(copy, intent));
    }
  } finally {
    constants.undo();
    earlier.undo();
  }

  for (const { path, message } of losses) {
    if (strict) throw new RecorderError("unrecorded-field", message, { path });
    outer.log("warn", "unrecorded-field", message, { path });
  }
}

function refuseDifference(route: string, original: Document, copy: Document): void {
  const [first] = new Differ(original, copy, 1).run();
  if (!first) return;
  const show = (side: unknown): string => (typeof side === "string" ? quote(side) : describe(side));
  const message =
    `After a round trip through ${route}, ${show(first.before)} became ${show(first.after)}. ` +
    "Check that record reads what it writes, and assigns the result of each exchange.";
  throw new RecorderError("mismatch", message, { path: first.path });
}

function refuseChanges(pairs: readonly Pair[], changes: Map<object, string>): void {
  const pair = pairs.find(({ original, info }) => changes.has(original) && info.hasFields && !info.immutable);
  if (!pair) return;
  const remedy = "Pass exchange the field's own value, and give a class that migrates its version.";
  throw new RecorderError("mismatch", `${changes.get(pair.original)} ${remedy}`, { path: pair.path() });
}

/** A constructor that lacks its arguments need not throw. What it was given may be state, or else only `create` can help. */
function refuseMissingServices(losses: readonly Loss[], options: Options): void {
  for (const { argument } of losses) {
    if (!argument || isRecordable(argument.value, options)) continue;
    const { owner, name } = argument;
    const message = `The constructor of ${owner.info.title} takes arguments, and without them ${quote(name)} is undefined. Register the class with create.`;
    throw new RecorderError("cannot-construct", message, { path: owner.path() });
  }
}

function isRecordable(value: unknown, options: Options): boolean {
  let supported = true;
  const log: Options["log"] = ({ code }) => void (supported &&= code !== "unsupported-value");
  try {
    capture(value, undefined, new Settings({ ...options, onError: "continue", log })).release();
  } catch {
    // A limit says nothing about the kind of the value.
  }
  return supported;
}
