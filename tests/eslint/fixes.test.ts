import { Recorder } from "recordable";
import { load, typeErrors } from "../support/compile";
import { IMPORTS, lint } from "../support/lint";
import { routes } from "../support/routes";

function fixed(source, options?) {
  const { output, messages } = lint(source, options).fix();
  expect(messages).toEqual([]);
  return output;
}

describe("the text that --fix writes", () => {
  test("joins the method's lines, ahead of what uses them", () => {
    const source = (added) => `${IMPORTS.ts}class Unit {
  hp = 1;
  private mana = 2;
  readonly name = "";
  #seed = 3;
  id: string | number = 0;
  target: Unit | null = null;

  record(io: Recorder): void {
    io.record(ref(this, "hp")); // Health.${added}
    if (io.mode === "write") return;
    io.ignore("old");
  }
}`;
    expect(fixed(source(""))).toBe(
      source(`
    io.fields(this, "mana", "name");
    this.#seed = io.exchange(this.#seed, "seed");
    io.record(ref(this, "id"), "id", t.any);
    io.shared().fields(this, "target");`),
    );
  });

  test("is a whole method, with its import, in the file's own quotes, tabs and line ends", () => {
    const source = (imported, method) =>
      `import type { IRecordable${imported} } from 'recordable';\r\nclass A implements IRecordable {\r\n\ta = 1;${method}\r\n}\r\n`;
    expect(fixed(source("", ""))).toBe(
      source(", Recorder", "\r\n\r\n\trecord(recorder: Recorder): void {\r\n\t\trecorder.fields(this, 'a');\r\n\t}"),
    );
  });

  test("stands before rest", () => {
    expect(fixed("class A { #a; record(r) { r.rest(this) } }", { name: "a.js" })).toMatch(/exchange[^]*rest/);
  });

  test("covers more classes and fields than ESLint makes passes", () => {
    const many = (write) => Array.from({ length: 15 }, (_, n) => write(n)).join("\n");
    const classes = many((n) => `class C${n} implements IRecordable {\n${many((k) => `  #f${k} = 0;`)}\n}`);
    expect(fixed(`import { IRecordable } from "recordable";\n${classes}`).match(/exchange/g)).toHaveLength(225);
  });
});

test("an editor offers to record or ignore one field", () => {
  const source = 'class A { a; b; c; record(r) {\n  r.fields(this, "a");\n} }';
  const [{ suggestions }] = lint(source, { name: "a.js" }).messages;
  expect(suggestions!.map(({ desc, fix }) => [desc, fix.text.trim()])).toEqual([
    ['Record "b".', 'r.fields(this, "b");'],
    ['Leave "b" out on purpose.', 'r.ignore("b");'],
  ]);
});

test.each([
  ["a base that may have no record", 'import { B } from "@/b"; class A extends B { record(r) { r.rest(this); } }'],
  [
    "a label that the base has too",
    'class B { a; b; record(r) { r.fields(this, "a", "b"); } } class A extends B { record(r) { r.fields(this, "a"); } }',
  ],
  ["a second field beside recordAsThis", 'class A { a; b; record(r) { r.recordAsThis(ref(this, "a")); } }'],
  ["a subclass of a container", `${IMPORTS.js} class Bag extends Map { limit = 1; } register(Bag, "Bag");`],
  ["a getter with no setter", 'class A { get a() { return 1; } record(r) { r.exchange(this.a, "a"); } }'],
  [
    "a base's record option",
    `${IMPORTS.js} class B { a; } register(B, "B", { record(b, r) { r.fields(b, "a"); } }); class A extends B { c; }`,
  ],
])("--fix leaves alone what it might break: %s", (_, source) => {
  const { output, messages } = lint(source, { name: "a.js" }).fix();
  expect([output, messages.length]).toEqual([source, 1]);
});

// Each program exports `played`, which changes every field, and `state`, which shows them all.
const PROGRAMS = {
  "whole.ts": `import { type IRecordable, register } from "recordable";
    const t = "taken", ref = "too";
    type Id = string | number;
    type Maybe<T> = T | null;
    enum Mood { Calm, Angry }
    class Vec implements IRecordable { constructor(public x = 0, private readonly y = 0) {} }
    class Unit<T> implements IRecordable {
      static count = 0;
      pos = new Vec();
      mood = Mood.Calm;
      state: "idle" | "walk" = "idle";
      nick?: string;
      level: Maybe<number> = null;
      id: Id = 0;
      load: T | undefined;
      target: Unit<T> | null = null;
      protected tags = new Set<string>();
      private readonly key: unknown;
      accessor speed = 1;
      seed = 1;
      #seed = 2;
      readonly #log: string[] = [];
      #flag: boolean | string = false;
      onHit = () => this.#seed++;
      constructor(key?: unknown) { this.key = key; }
      play(load: T) {
        Object.assign(this, { pos: new Vec(1, 2), mood: Mood.Angry, state: "walk", nick: t + ref, level: 3, id: "7", load, speed: 4, seed: 5 });
        this.tags.add("a"); this.#log.push("b"); this.#flag = "c"; this.onHit();
      }
      show() {
        return [this.pos, this.mood, this.state, this.nick, this.level, this.id, this.load, this.tags, this.key, this.speed, this.seed, this.#seed, this.#log, this.#flag];
      }
    }
    class Orc extends Unit<number> { #seed = 0; rage() { return this.#seed++; } override show() { return [...super.show(), this.#seed]; } }
    class World implements IRecordable { units: Unit<number>[] = []; }
    register(Vec, "Whole.Vec"); register(Unit, "Whole.Unit"); register(Orc, "Whole.Orc"); register(World, "Whole.World");
    export function played() {
      const world = new World(), orc = new Orc(9n);
      world.units.push(orc, new Unit("k"));
      orc.play(6); orc.rage(); orc.target = world.units[1];
      return world;
    }
    export const state = ({ units }: World) => [units.map((unit) => unit.show()), units[0].target === units[1]];`,
  "mended.ts": `import * as lib from "recordable";
    class Stub implements lib.IRecordable { n = 1; record() {} }
    class Thing { protected id: string | number = 0; }
    class Base extends Thing { readonly #made: number; constructor(made = 0) { super(); this.#made = made; this.id = String(made); }
      get made() { return this.#made; }
      record(io: lib.Recorder) { io.exchange(this.#made, "made") } }
    class Point { x = 0; private y: unknown = 0; move() { this.x++; this.y = "up"; } }
    class Orc extends Base { at = new Point(); override record(r: lib.Recorder): void {} }
    lib.register(Point, "Mended.Point", { record(point, r) { r.exchange(point.x, "x"); } });
    lib.register(Orc, "Mended.Orc");
    export function played() { const orc = new Orc(5); orc.at.move(); return orc; }
    export const state = (orc: Orc) => [{ ...orc }, orc.made];`,
  "rest.js": `import { register } from "recordable";
    class Unit { hp = 1; onHit = () => this.hp--; record(r) { r.rest(this); } }
    class Orc extends Unit { #rage = 0; roar = () => this.#rage++; }
    class Chief extends Orc { constructor() { super(); this.rule = this.rule.bind(this); } rule() {} record(r) { super.record(r); } }
    register(Chief, "Rest.Chief");
    export function played() { const chief = new Chief(); chief.onHit(); chief.roar(); return chief; }
    export const state = (chief) => [chief.hp, chief.roar()];`,
  "family.ts": `import { type Recorder, register } from "recordable";
    class Root { #n = 1; #m = 1; bump() { return [this.#n++, this.#m++]; } record(r: Recorder) { r.rest(this); } }
    class Mid extends Root { mana = 0; #m = 1; tick() { return this.#m++; } override record(r: Recorder) { r.fields(this, "mana"); } }
    class Leaf extends Mid { n = 0; }
    register(Leaf, "Family.Leaf");
    export function played() { const leaf = Object.assign(new Leaf(), { n: 7, mana: 3 }); leaf.bump(); leaf.tick(); leaf.tick(); return leaf; }
    export const state = (leaf: Leaf) => [{ ...leaf }, leaf.bump(), leaf.tick()];`,
  "again.js": `import { register } from "recordable";
    class Unit { id = 0; hp = 1; record(r) { r.fields(this, "id"); } }
    class Orc extends Unit { hp = 5; rage = 0; }
    register(Orc, "Again.Orc");
    export const played = () => Object.assign(new Orc(), { hp: 2, rage: 3 });
    export const state = (orc) => ({ ...orc });`,
  "door.js": `"use strict";
    const { register } = require("recordable");
    class Door { locked = false; lock(key) { this.locked = "brass"; } }
    register(Door, "Door");
    exports.played = () => { const door = new Door(); door.lock(); return door; };
    exports.state = (door) => door.locked;`,
  "plain.js": `import { register } from "recordable"
    class Unit {
      #seed = 1
      constructor() { this.hp = 1; this.target = null }
      stun() { this.stunned = ++this.#seed }
      get seed() { return this.#seed }
    }
    class Orc extends Unit { constructor() { super(); this.hp = 5; this.rage = 0 } }
    register(Unit, "Plain.Unit"); register(Orc, "Plain.Orc")
    export function played() { const orc = new Orc(); orc.stun(); return Object.assign(orc, { hp: 2, rage: 3, target: orc }) }
    export const state = (orc) => [orc.hp, orc.rage, orc.stunned, orc.seed, orc.target === orc]`,
};

describe("fixed code", () => {
  const outputs = Object.entries(PROGRAMS).map(([name, source]) => ({ name, output: fixed(source, { name }) }));

  test("compiles under strict TypeScript", () => {
    const typed = outputs.filter(({ name }) => name.endsWith(".ts"));
    expect(typeErrors(Object.fromEntries(typed.map(({ name, output }) => [name, output])))).toEqual([]);
  });

  test.each(outputs)("of $name passes verify, and comes back whole by every route", ({ output }) => {
    const { played, state } = load(output);
    Recorder.verify(played(), { strict: true });
    for (const { rt } of routes) expect(state(rt(played()))).toEqual(state(played()));
  });
});
