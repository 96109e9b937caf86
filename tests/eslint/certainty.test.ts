import { Recorder } from "recordable";
import { load } from "../support/compile";
import { IMPORTS, lint } from "../support/lint";
import { routes } from "../support/routes";

/** A class that already saves, with these members too. */
const unit = (members, body = "", head = "Unit") =>
  `class ${head} { hp = 1; ${members}\n record(r) { r.fields(this, "hp"); ${body} } }\n`;
const withRest = (members, head = "Unit") => `class ${head} { ${members}\n record(r) { r.rest(this); } }\n`;
const orc = (members, body) => `class Orc extends Unit { ${members}\n record(r) { ${body} } }\n`;
const VEC = 'class Vec { x = 0; record(r) { r.fields(this, "x"); } } register(Vec, "Vec");\n';

type Case = [title: string, source: string, others?: Record<string, string>];

// prettier-ignore
const TYPESCRIPT: Case[] = [
  ["a callback that a method assigns", unit("cb: (() => void) | null = null; on(cb) { this.cb = cb; }")],
  ["a callback that others assign", unit("onDeath?: () => void;")],
  ["data or a function", unit("damage: number | (() => number) = 3;")],
  ["data beside a function", unit("jobs: { at: number; run: () => void }[] = [];")],
  ["a weak collection", withRest("seen = new WeakSet();")],
  ["an arrow function that a method replaces", withRest("private act = () => this.walk(); flee() { this.act = () => this.run(); }")],
  ["an arrow function that the file replaces", withRest("act = () => this.walk();") + "export function scare(one) { one.act = flee; }"],
  ["an arrow function that another file replaces", "export " + withRest("act = () => this.walk();"), { "ai.ts": "one.act ??= flee;" }],
  ["an arrow function that options replace", withRest("act = () => this.walk(); constructor(options?) { Object.assign(this, options); }")],
  ["an arrow function that holds an argument", withRest("private act; constructor(n = 0) { this.act = () => this.walk(n++); }")],
  ["an arrow function that only holds a place", withRest("onChange = () => {};")],
  ["an arrow function with a namesake", withRest('act = () => this.#act; #act = 0;').replace("r.rest", 'this.#act = r.exchange(this.#act, "n"); r.rest')],
  ["an arrow function with no constructor", withRest("act = () => this.walk();") + 'register(Unit, "U", { construct: false });'],

  ["an object of the platform", unit("canvas: HTMLCanvasElement | null = null;")],
  ["an object of a package", 'import { Mesh } from "three";' + unit("mesh = new Mesh();")],
  ["an object of a class with no name", "class Cache {}" + unit("cache = new Cache();")],
  ["an object that cannot be built", 'class Id { constructor(n: number) {} record(recorder) {} } register(Id, "Id");' + unit("ids = [new Id(1)];")],
  ["a service", "interface Clock { now(): number }" + unit("constructor(private clock?: Clock) {}")],
  ["a plain object that is passed in", unit("constructor(readonly rules: { max: number } = { max: 1 }) {}")],
  ["a list that is handed on", unit("log: string[] = []; constructor() { new Part(this.log); }")],
  ["a constant", "const START = { x: 0 };" + unit("at = START;")],
  ["a pointer to what is held unshared", VEC + unit("at = new Vec(); goal: Vec | null = null;", 'r.fields(this, "at");')],
  ["a part that is pointed at", VEC + unit("at = new Vec(); goal: Vec | null = null;", 'r.shared().fields(this, "goal");')],
  ["a pointer to what other files may hold", "export " + unit("target: Unit | null = null;")],
  ["a part that points back", 'class Bag { owner?: Unit; record(r) { r.shared().fields(this, "owner"); } } register(Bag, "Bag");' + unit("bag = new Bag();")],
  ["a field of a frozen object", unit("max = 1; constructor() { Object.freeze(this); }")],

  ["a field that a subclass records", unit("mp = 1;") + orc("", 'super.record(r); r.record(ref(this, "mp"), "mana");')],
  ["a field that a subclass ignores", unit("mp = 1;") + orc("", 'super.record(r); r.ignore("old", "mp");')],
  ["a field that a subclass's rest takes", unit("mp = 1;") + orc("", "super.record(r); r.rest(this);")],
  ["a subclass with a helper", unit("mp = 1;") + orc("", "super.record(r); helper(this, r);")],
  ...[
    ['import { Unit } from "../game";', "Unit"],
    ['import { Unit as Base } from "../game.js";', "Base"],
    ['import * as game from "../game";', "game.Unit"],
    ['import { Unit } from "@/game";', "Unit"],
    ['import { Unit } from "../game"; class Mid extends Unit {}', "Mid"],
    ['import { Unit } from "../game";', "Flying(Unit)"],
  ].map(([line, base]): Case => [`a subclass in another file: ${line} ${base}`, "export " + unit("mp = 1;"), { "more/orc.ts": line + orc("", 'super.record(r); r.fields(this, "mp");').replace("Unit", base) }]),
  ["a subclass of a default export", "export default " + unit("mp = 1;"), { "orc.ts": 'import Base from "./game";' + orc("", 'r.fields(this, "mp");').replace("Unit", "Base") }],
  ["a subclass in a broken file", "export " + unit("mp = 1;"), { "orc.ts": "class Orc extends Unit {" }],
  ["a base that is out of sight", 'import { Unit } from "engine";' + orc("mp = 1;", "super.record(r);")],
  ["a base's record option in another file", 'export class P { x = 0; } class Q extends P { y = 0; } register(Q, "Q");', { "names.ts": 'import { P } from "./game"; register(P, "P", { record: list });' }],
  ["a base whose record is an arrow function", 'class Unit { record = (r) => r.fields(this, "hp"); } class Orc extends Unit { mp = 1; }'],

  ["super.record of a base that is out of sight", 'import { Unit } from "engine"; class Orc extends Unit { override record(r: Recorder) {} }'],
  ["super.record of a base that gets no method", "class Unit implements IRecordable { cb?: () => void; }" + orc("", 'r.ignore("cb");')],
  ["super.record where a subclass has the label", unit("") + orc("", "") + 'class Chief extends Orc { record(r) { super.record(r); r.fields(this, "hp"); } }'],
  ["super.record where a field is renamed", unit("mp = 1;", 'r.fields(this, "mp");') + orc("", 'r.record(ref(this, "hp"), "life");')],
  ["rest after a return", withRest("id = 0;") + orc("a = 1;", 'r.fields(this, "a"); if (r.mode === "write") return; this.mend();')],
  ["rest over a service", withRest("id = 0;") + orc("socket = new WebSocket(url);", "")],
  ["rest before a subclass's lines", withRest("id = 0;") + orc("", "") + 'class Chief extends Orc { a = 1; record(r) { super.record(r); r.fields(this, "a"); } }'],
  ["super in a plain function", unit("") + "class Orc extends Unit { record = function (r) {}; }"],

  ["assigning a getter of another object", unit("", 'const all = new Set(); r.exchange(all.size, "n");')],
  ["assigning a module's export", 'import * as k from "k";' + unit("", 'r.exchange(k.VERSION, "v");')],
  ["assigning a getter in a helper", 'class V { get n() { return 1; } } function put(v: V, r: Recorder) { r.exchange(v.n, "n"); }'],
  ["assigning a getter in a loop", unit("get n() { return 1; }", 'for (const k of ["n"]) r.exchange(this[k], k);')],
  ["assigning a subclass's getter", unit("get n() { return 1; } set n(v) {}", 'r.exchange(this.n, "n");') + "class Orc extends Unit { get n() { return 2; } }"],
  ["assigning what is derived", unit("n = $derived(this.hp);", 'r.exchange(this.n, "n");')],
  ["assigning to a frozen object", unit("n = 1; constructor() { Object.freeze(this); }", 'r.exchange(this.n, "n");')],
  ["assigning a tag", unit('readonly kind = "unit";', 'r.exchange(this.kind, "kind");')],
];

// prettier-ignore
const JAVASCRIPT: Case[] = [
  ["whatever a constructor is given", unit("constructor(context) { this.context = context; }")],
  ["whatever a list is given", unit("listeners = []; on(listener) { this.listeners.push(listener); }")],
  ["whatever a table is given", unit("handlers = {}; on(name, handler) { this.handlers[name] = handler; }")],
  ["whatever other files assign", "export " + unit("sprite = null;")],
  ["what a subclass declares in its place", unit("speed = 1;") + "class Orc extends Unit { speed = () => 2; }"],
  ["a function in place of a number", unit("speed = 1; haste() { this.speed = () => 2; }")],
];

describe.each([
  ["ts", TYPESCRIPT],
  ["js", JAVASCRIPT],
])("in %s, --fix reports and leaves alone", (language, cases) => {
  test.each(cases.map(([title, source, others]) => ({ title, source, others })))("$title", ({ source, others }) => {
    const { output, messages } = lint(IMPORTS[language] + source, { name: `game.${language}`, others }).fix();
    expect(output).toBe(IMPORTS[language] + source);
    expect(messages).not.toEqual([]);
  });
});

// prettier-ignore
test.each([
  ["plain data", "export interface Stats { luck: number; tags: string[] }" + unit("a: Stats = { luck: 1, tags: [] }; b = new Map<string, number[]>(); c = new Date(); d = new Uint8Array(4); e = Math.random(); constructor(public f = '') {}"), 'r.fields(this, "a", "b", "c", "d", "e", "f");'],
  ["a part of its own", 'import { Vec } from "./vec"; export ' + unit("at = new Vec();"), 'r.fields(this, "at");'],
  ["a field that no subclass names", "export " + unit("mp = 1;"), 'r.fields(this, "mp");'],
  ["a label that a subclass in another file has", "export " + unit("#rage = 1;"), 'r.exchange(this.#rage, "rage2");'],
  ["a helper's exchange", VEC + 'function put(v: Vec, r: Recorder) { r.exchange(v.x, "x"); }', "v.x = r.exchange"],
])("--fix is sure of %s", (_, source, line) => {
  const others = {
    "vec.ts": `${IMPORTS.ts}export ${VEC}`,
    "orc.ts": 'import { Unit } from "./game";' + orc("rage = 0;", 'super.record(r); r.fields(this, "rage");'),
  };
  const { output, messages } = lint(IMPORTS.ts + source, { others }).fix();
  expect(messages).toEqual([]);
  expect(output).toContain(line);
});

test("--fix does what it is sure of, and suggests the rest", () => {
  const { output } = lint(IMPORTS.ts + unit("mp = 1; view = new View();")).fix();
  expect(output).toContain('r.fields(this, "mp");');
  const { problems, accept } = lint(output);
  expect(problems).toEqual(["unrecorded view"]);
  expect([lint(accept("record")).problems, lint(accept("ignore")).problems]).toEqual([[], []]);
});

test.each([
  "// eslint-disable-next-line recordable/no-unrecorded-field -- a cache\n a = 1;\n",
  "\n a = 1; // eslint-disable-line\n",
  "\n/* eslint-disable recordable/no-unrecorded-field */\n a = 1;\n/* eslint-enable */\n",
])("--fix passes by a field whose report is turned off: %j", (member) => {
  const { output } = lint(unit(`${member} b = 1;`), { name: "a.js" }).fix();
  expect(output).toContain('r.fields(this, "b");');
});

describe("a union of primitives", () => {
  const door = (body) => `import { register } from "recordable";
    export class Door { a = 1; locked: false | string = false; z = 1;\n record(r) { ${body} } }
    register(Door, "Door", { replace: true });`;

  test("is a warning, which --fix leaves alone", () => {
    const { fixed, messages } = lint(door("r.rest(this);")).fix();
    expect([fixed, messages]).toMatchObject([false, [{ severity: 1, message: expect.stringContaining("t.any") }]]);
  });

  test.each([
    'r.fields(this, "a", "locked", "z");',
    "r.rest(this);",
    'this.locked = r.exchange(this.locked, "locked"); r.rest(this);',
    'r.record(require("recordable").ref(this, "locked")); r.rest(this);',
  ])("loads once the suggestion is taken for %s", (body) => {
    const mended = lint(door(body)).accept("retype");
    expect(lint(mended).problems).toEqual([]);
    const value = Object.assign(new (load(mended).Door)(), { a: 2, locked: "brass", z: 3 });
    Recorder.verify(value, { strict: true });
    for (const { rt } of routes) expect(rt(value)).toEqual(value);
  });
});
