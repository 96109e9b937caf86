// Programs that the page's own script runs: code that the DevTools protocol starts is exempt from a page's policy.
import { Recorder, ref, register, t } from "recordable";
import { loadSlot, saveSlot } from "recordable/web";

const FORMATS = ["xml", "json", "binary", "base64"] as const;

class Untyped {
  next: unknown = null;
  record(recorder) {
    recorder.record(ref(this, "next"));
  }
}

class Typed {
  next: unknown = null;
  record(recorder) {
    recorder.record(ref(this, "next"), "next", t.nullable(Typed));
  }
}

class Private {
  #next;
  constructor(next = null) {
    this.#next = next;
  }
  record(recorder) {
    this.#next = recorder.exchange(this.#next, "next");
  }
}

class Created {
  constructor(readonly next) {}
  record(recorder) {
    recorder.record(ref(this, "next"));
  }
}

class Branching {
  children: unknown[] = [];
  record(recorder) {
    recorder.record(ref(this, "children"), "children", t.array(Branching));
  }
}

/** It has no plan. */
class Conditional extends Untyped {
  override record(recorder) {
    if (recorder.mode) super.record(recorder);
  }
}

register(Conditional, "Conditional");
register(Untyped, "Untyped");
register(Typed, "Typed");
register(Private, "Private");
register(Created, "Created", { create: (recorder) => new Created(recorder.exchange(null, "next")) });
register(Branching, "Branching");

/** Each puts one more level around a value. */
export const NESTINGS = {
  array: (inner) => [inner],
  object: (inner) => ({ inner }),
  map: (inner) => new Map([[1, inner]]),
  "map key": (inner) => new Map([[inner, 1]]),
  set: (inner) => new Set([inner]),
  untyped: (next) => Object.assign(new Untyped(), { next }),
  typed: (next) => Object.assign(new Typed(), { next }),
  conditional: (next) => Object.assign(new Conditional(), { next }),
  alternating: (next) => Object.assign(next instanceof Conditional ? new Untyped() : new Conditional(), { next }),
  private: (next) => new Private(next),
  created: (next) => new Created(next),
  branching: (child) => Object.assign(new Branching(), { children: child ? [child] : [] }),
};

/** The containers at a root are shared, and so have no limit. Those in an unshared field do. */
export function nest(name, levels) {
  let value: unknown = null;
  while (levels--) value = NESTINGS[name](value);
  return NESTINGS.untyped(value);
}

/** The most levels of a nesting that the default `maxDepth` admits. */
export function deepest(name) {
  let [fits, tooDeep] = [0, 501];
  while (fits + 1 < tooDeep) {
    const levels = (fits + tooDeep) >> 1;
    try {
      Recorder.write(nest(name, levels), { format: "binary" });
      fits = levels;
    } catch (error: any) {
      if (!error.message.includes("maxDepth is 500")) throw error;
      tooDeep = levels;
    }
  }
  return fits;
}

/** The checksum of the result of each way to copy a value, or else the error. */
async function copies(value) {
  const ways = {
    clone: () => Recorder.clone(value),
    snapshot: () => Recorder.snapshot(value).restore(),
    checkpoint: () => (Recorder.checkpoint(value).rewind(), value),
    slot: () => saveSlot("a", value, { guard: false }).then(() => loadSlot("a", t.any)),
    ...Object.fromEntries(
      FORMATS.map((format) => [format, () => Recorder.read(Recorder.write(value, { format }), t.any)]),
    ),
  };
  const results = {};
  for (const [name, way] of Object.entries(ways)) {
    try {
      results[name] = Recorder.checksum(await way());
    } catch (error: any) {
      results[name] = error.message.slice(-200);
    }
  }
  return results;
}

/** Enough objects, copied often enough, to make their class hot. */
async function crowd() {
  const value = Array.from({ length: 5000 }, (_, index) => NESTINGS.untyped(index));
  for (let round = 0; round < 10; round++) Recorder.clone(value);
  Recorder.verify(value);
  const distinct = new Set([Recorder.checksum(value), ...Object.values(await copies(value))]).size;
  return { distinct, compiled: Recorder.explain(value).some(({ compiled }) => compiled) };
}

/** The same with `jit: false`. */
function crowdWithoutJit() {
  const options = { jit: false };
  const value = Array.from({ length: 5000 }, (_, index) => NESTINGS.conditional(NESTINGS.untyped([index])));
  const copies = [1, 2, 3].flatMap(() => [Recorder.clone(value, options), Recorder.snapshot(value, options).restore()]);
  return new Set([value, ...copies].map((each) => Recorder.checksum(each, options))).size;
}

if (typeof location === "object") {
  addEventListener("securitypolicyviolation", (event) => console.error(`violated ${event.violatedDirective}`));
  Object.assign(globalThis, {
    copyNested: (name, levels) => copies(nest(name, levels)),
    crowded: location.hash === "#crowd" ? crowd() : location.hash === "#no-jit" && crowdWithoutJit(),
  });
}
