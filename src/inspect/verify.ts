import { capture } from "../capture/capture";
import { clone } from "../clone/clone";
import { decode, encode, FORMATS } from "../formats/codec";
import type { ClassInfo } from "../model/class-table";
import { ANY } from "../model/type";
import { RecorderError } from "../report/error";
import { describe, quote } from "../report/wording";
import { restore } from "../restore/restore";
import { type Options, Settings } from "../walk/settings";
import { Differ } from "./diff";

/** A constructor that is called without its arguments need not throw. It may just leave a service unset. */
function lostArgument(original: object, copy: object, info: ClassInfo): string | undefined {
  if (info.create || !info.type.length) return undefined;
  const lost = Object.entries(original).find(
    ([key, value]) =>
      value !== undefined && Object.hasOwn(copy, key) && (copy as Record<string, unknown>)[key] === undefined,
  );
  return (
    lost &&
    `The constructor of ${info.title} takes arguments, and without them ${quote(lost[0])} is undefined. Register the class with create.`
  );
}

/** Round-trips a value through every format and through clone, and throws at the first difference. */
export function verify(value: unknown, type: unknown, options: Options): void {
  const outer = new Settings(options);
  let unread: RecorderError | undefined;
  const settings = new Settings({
    ...options,
    onError: "throw",
    log(diagnostic) {
      if (diagnostic.code !== "unread-field") return outer.send(diagnostic);
      const message =
        "record writes this field, and does not read it. Record it in both modes, or ignore it when reading.";
      unread ??= new RecorderError("unread-field", message, { path: diagnostic.path });
    },
  });

  const saved = capture(value, type, settings);
  for (const route of [...FORMATS, "clone"] as const) {
    const intent = route === "clone" ? "clone" : "serialize";
    const copy =
      route === "clone"
        ? clone(value, type, settings, lostArgument)
        : restore(decode(encode(saved, { format: route }, settings), settings), type ?? ANY, settings);
    if (unread) throw unread;
    const original = route === "clone" ? capture(value, type, settings, { intent }) : saved;
    const [first] = new Differ(original, capture(copy, type, settings, { intent }), 1).run();
    if (!first) continue;
    const show = (side: unknown): string => (typeof side === "string" ? quote(side) : describe(side));
    const message =
      `After a round trip through ${route}, ${show(first.before)} became ${show(first.after)}. ` +
      "Check that record reads what it writes, and assigns the result of each exchange.";
    throw new RecorderError("mismatch", message, { path: first.path });
  }
}
