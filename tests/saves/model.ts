// The classes and state that the saves in this folder hold. Add to it only for new saves: the old ones never change.
import { ref, Registry, t } from "recordable";

export const registry = new Registry();

enum Mood {
  Calm,
  Sleepy = 5,
}
const Perk = { None: 0, Fly: 1, Swim: 2 };

class Colour {
  constructor(readonly hex: string) {}
}

class Wrapper {
  constructor(public value: any = null) {}
  record(recorder) {
    recorder.recordAsThis(ref(this, "value"));
  }
}

class Unit {
  name = "";
  next: Unit | null = null;
  record(recorder) {
    recorder.record(ref(this, "name"));
    recorder.shared().record(ref(this, "next"), "next", t.nullable(Unit));
  }
}

class Hero extends Unit {
  version = 3;
  override record(recorder) {
    super.record(recorder);
    if (recorder.mode === "read") this.version = recorder.version(Hero);
  }
}

const typedValues = (): [any, unknown][] => [
  [t.string, " 007 \r\n\0<&]]>\ud83d🐉"],
  [t.array(t.number), [0, -0, 200, -1, 0.1, 1.5, 2 ** 53, 5e-324, NaN, -Infinity]],
  [
    t.tuple(t.boolean, t.int, t.long, t.float, t.bigint),
    [true, -(2 ** 31), 2n ** 63n - 1n, Math.fround(0.1), -(2n ** 200n)],
  ],
  [t.tuple(t.decimal, t.guid, t.oneOf("1", 1)), ["19.90", "0a1b2c3d-4e5f-4071-8293-a4b5c6d7e8f9", "1"]],
  [t.array(t.date), [new Date(1614834367089), new Date(NaN), new Date(8.64e15)]],
  [t.bytes, Uint8Array.of(0, 251, 255, 16)],
  [t.typedArray(Float32Array), Float32Array.of(0.1, -0)],
  [t.set(t.enum(Mood)), new Set([5, 0, 3])],
  [
    t.map(t.flags(Perk), t.nullable(Colour)),
    new Map([
      [3, new Colour("#f00")],
      [0, null],
    ]),
  ],
  [
    t.dict(t.optional(t.int)),
    Object.fromEntries([
      ["__proto__", 1],
      ["", undefined],
      ["$ref", 2],
      ["li", 3],
    ]),
  ],
  [t.object({ a: t.classRef(Unit) }), { a: Hero }],
  [Wrapper, new Wrapper(250)],
  [t.array(t.any), [1, 2.5, "3", true, 5n, [new Set([new Map([[1, Uint8Array.of(1)]])])]]],
];

export class Everything {
  typed = typedValues().map((): unknown => null);
  untyped: any = null;
  shared: any = null;
  lists: string[][] = [];
  record(recorder) {
    typedValues().forEach(([type], index) => recorder.record(ref(this.typed, index), `typed ${index}`, type));
    recorder.record(ref(this, "untyped"));
    recorder.shared().record(ref(this, "shared"));
    recorder.shared().record(ref(this, "lists"), "lists", t.array(t.array(t.string)));
  }
}

registry.register(Colour, "Record.Colour", { text: { write: ({ hex }) => hex, read: (hex) => new Colour(hex) } });
registry.register(Wrapper, "Record.Wrapper");
registry.register(Unit, "Record.Unit");
registry.register(Hero, "Record.Hero", { version: 3 });
registry.register(Everything, "Record.Everything");

/** @param sharing Whether it has repeated objects, which simple XML cannot hold. */
export function stateOfVersion1(sharing: boolean): Everything {
  const state = new Everything();
  const blocks = [Int8Array, Uint8ClampedArray, Int16Array, Uint16Array, Int32Array, Uint32Array, Float64Array].map(
    (type) => new type([1, 100]),
  );
  state.typed = typedValues().map(([, value]) => value);
  state.untyped = {
    values: typedValues().map(([, value]) => value),
    blocks: [...blocks, BigInt64Array.of(-1n), BigUint64Array.of(1n), Uint8Array.of(1, 2).buffer],
    rest: [
      new Array(1),
      undefined,
      Object.assign(/a+/g, { lastIndex: 2 }),
      Object.create(null),
      new Wrapper([null]),
      new Wrapper(),
      new Hero(),
      "",
    ],
    wide: Array.from({ length: 70 }, (_, index) => ({ [`k${index}`]: index })),
  };
  if (sharing) {
    let head = new Hero() as Unit;
    const [last, list] = [head, ["007"]];
    for (let index = 0; index < 25; index++) head = Object.assign(new Unit(), { name: `unit ${index}`, next: head });
    last.next = head;
    state.shared = [head, state, list];
    state.lists = [list, list];
  }
  return state;
}
