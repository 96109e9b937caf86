import fs from "node:fs";
import path from "node:path";
import ts from "typescript-eslint";
import { IMPORTS, lint } from "../support/lint";

type Case = [title: string, source: string, ...problems: string[]];

/** A class with these members, and this body for `record`. */
const unit = (members, body = "", head = "Unit") => `class ${head} { ${members}\n record(r) { ${body} } }\n`;
const hp = (members, body = "") => unit(`hp = 1; ${members}`, `r.fields(this, "hp"); ${body}`);
const BASE = unit("id = 0;", 'r.fields(this, "id");', "Base");
const VEC = unit("x = 0;", 'r.fields(this, "x");', "Vec");
const starting = (value, call = 'r.record(ref(this, "pos"));') => unit(`pos = ${value};`, call);

// prettier-ignore
const JAVASCRIPT: Case[] = [
  ["forgotten fields", hp('mana = 2; #seed = 3; late; "two words" = 1;'), "unrecorded mana", "unrecorded #seed", "unrecorded late", 'unrecorded "two words"'],
  ["a label is not a key", unit("a = 1; b = 2;", 'r.record(ref(this, "a"), "b");'), "unrecorded b"],
  ["another object's key", hp("x = 1;", 'r.record(ref(other, "x")); r.fields(other, "x"); r.rest(other);'), "unrecorded x"],
  ["a field that record only looks at", hp("max = 1;", 'if (this.hp > this.max) r.warn("high");'), "unrecorded max"],
  ["modifiers", unit("a; b; c; d;", 'r.shared().required().record(ref(this, "a")); r.hint({}).keyTypeDict().fields(this, "b"); r.withFactory(new Map([[A, () => this.d]])).fields(this, "c");'), "unrecorded d"],
  ["variables for the recorder and the object", unit("a; b; c;", 'const s = r.shared(), self = this, { mode } = r; s.fields(self, "a"); (mode ? s : r).fields(this, "b");'), "unrecorded c"],
  ["an inner variable of the recorder's name", hp("a;", "list.map((r) => helper(r)); log({ r: 1 }, x.r);"), "unrecorded a"],
  ["exchange", unit("#a; #b; c; d;", 'this.#a = r.exchange(this.#a, "a"); const was = this.#b; const now = r.exchange(was, "b"); this.#b = now; this.c = new Set(r.exchange([...this.c], "c"));'), "unrecorded d"],
  ["ref(get, set)", unit("#a; #b;", 'r.record(ref(() => this.#a, (v) => { this.#a = v; }), "a");'), "unrecorded #b"],
  ["parts of a field", unit("pos; size; stats; z;", 'r.record(ref(this.pos, "x")); r.fields(this.size, "w"); r.rest(this.stats);'), "unrecorded z"],
  ["ignore", hp("a; #b; #c; d;", 'r.ignore("a"); r.ignore("b"); r.ignore("#c");'), "unrecorded d"],
  ["rest", unit("a; #b; c = $state(0);", "r.rest(this);"), "unrecorded #b", "unrecorded c"],
  ["rest and what cannot be saved", unit("a = () => {}; b = () => {}; #c = () => {}; d = new WeakMap(); e = () => {}; constructor() { this.go = this.go.bind(this); } go() {}", 'r.ignore("b"); r.record(ref(this, "e"), "e", t.enum(ALL)); r.rest(this);'), "refused a", "refused d", "refused go"],
  ["recordAsThis", unit("a; b;", 'r.recordAsThis(ref(this, "a"));'), "unrecordable b"],
  ["accessors", unit("#hp; _mp; max; get hp() { return this.#hp; } set hp(v) { this.#hp = Math.min(v, this.max); } get mp() { return this._mp; } set mp(v) { this._mp = v; }", 'r.fields(this, "hp", "mp");'), "unrecorded max"],
  ["a method that packs fields", unit("#a; #b; pack() { return [this.#a]; }", 'this.unpack(r.exchange(this.pack(), "all"));'), "unrecorded #b"],
  ["statics and functions", hp("static count = 0; static #all = []; onHit = () => {}; old = function () {}; bound = this.hit.bind(this); constructor() { this.hit = this.hit.bind(this); this.go = () => {}; } hit() {} static reset() { this.total = 0; }")],
  ["runes", hp("a = $state(0); b = $derived(this.a); c = $derived.by(() => 1); d = $state.raw([]);", 'r.fields(this, "a");'), "unrecorded d"],
  ["assigned fields", hp("constructor(a) { this.a = a; [this.b] = a; Object.assign(this, { c: 1 }); this.size = 1; on(function () { this.no = 1; }); } set size(v) {} stun() { this.d = 3; this.a = 1; }"), "unrecorded a", "unrecorded b", "unrecorded c: 1", "unrecorded d"],
  ["loops over keys", 'const KEYS = Object.freeze(["c"]);' + unit('static MORE = ["d"]; a; b; c; d; e; f;', 'for (const k of ["a", "b"]) r.record(ref(this, k)); KEYS.forEach((k) => { this[k] = r.exchange(this[k], k); }); r.fields(this, ...Unit.MORE, `e`);'), "unrecorded f"],
  ["keys that cannot be seen", unit("a; #b;", "for (const k of Object.keys(this)) r.record(ref(this, k));"), "unrecorded #b"],
  ["keys from entries", unit("a;", "for (const [k, v] of Object.entries(this)) this[k] = r.exchange(v, k);")],
  ...["helper(this, r)", "this.more(r)", "this.part.record(r.shared())", "helper({ r })", "this.r = r", "const put = r.record.bind(r)", "helper(...arguments)"].map((call): Case => [`a helper: ${call}`, BASE + unit("a; b;", `r.fields(this, "a"); ${call};`, "Unit extends Base")]),
  ["record as an arrow function", 'class Unit { a; b; record = (r) => r.fields(this, "a"); }', "unrecorded b"],
  ["a class expression", 'register(class { a; record(r) {} }, "A");', "unrecorded a"],
  ["a nested class's this", hp("make() { return class { constructor() { this.a = 1; } }; }")],
  ["other kinds of record", "class Log { n = 0; record(event) { this.n += event.size; } } class Mic { on; record(device) { device.record(); } } class Tape { at; record() {} }"],

  ["the record option", 'class P { x; y; #z; } register(P, "P", { record(p, r) { r.fields(p, "x"); } });', "unrecorded y", "unrecordable #z"],
  ["the record option by name", 'class P { x; y; } const list = (p, r) => { p.x = r.exchange(p.x, "x"); }; registry.register(P, "P", { record: list });', "unrecorded y"],
  ["text", 'class C { r; g; } register(C, "C", { text: { write, read } });'],
  ["options that cannot be seen", 'class C { r; } register(C, "C", options);'],
  ["a registered class with no record", 'class C { r; } register(C, "C");', "unrecorded r"],
  ["create", unit("#id; clock;", 'r.exchange(this.#id, "id");') + 'register(Unit, "U", { create: (r) => new Unit(r.exchange("", "id")) });', "unrecorded clock"],

  ["a subclass with no record", BASE + "class Orc extends Base { id = 5; rage = 0; constructor() { super(); this.id = 6; } }", "unrecorded rage"],
  ["a base's rest", unit("", "r.rest(this);", "Base") + "class Orc extends Base { a; #b; }", "unrecorded #b"],
  ["a base's #private of the same name", unit("#a;", 'this.#a = r.exchange(this.#a, "a");', "Base") + "class Orc extends Base { #a; }", "unrecorded #a"],
  ["a base that does not record", "class Thing { id; }" + unit("a;", 'r.fields(this, "a");', "Unit extends Thing"), "unrecorded Thing"],
  ["a base that hands the recorder to its subclass", unit("", "this.more(r);", "Base") + 'register(Base, "B"); class Orc extends Base { a; more(r) {} }'],
  ["a base's record option, which a method hides", 'class P { x; } register(P, "P", { record(p, r) { r.rest(p); } }); class Q extends P { y; }' + unit("", "", "R extends P"), "unrecorded P"],
  ["a missing super.record", BASE + "class Mid extends Base {}" + unit("a;", 'r.fields(this, "a");', "Orc extends Mid"), "missing record"],
  ["a base that has no fields yet", "class Base { record(recorder) {} }" + unit("", "", "Orc extends Base"), "missing record"],
  ["super.record", BASE + unit("a; b;", 'super.record(r); r.fields(this, "a");', "Orc extends Base"), "unrecorded b"],
  ["a method that replaces its base's", BASE + unit("", 'r.record(ref(this, "id"), "key");', "Orc extends Base")],
  ["bases from the platform and packages", 'import { Sprite } from "pixi.js";' + ["Map", "HTMLElement", "Sprite", "mix(Sprite)"].map((base, n) => unit("a; move() { this.x = 1; }", 'r.fields(this, "a");', `U${n} extends ${base}`)).join("")],
  ["a base of the project's that is out of sight", 'import { Base } from "@/base";' + unit("a; b; constructor() { super(); this.id = 1; }", 'r.fields(this, "a");', "Orc extends Base"), "unrecorded b", "missing record"],

  ["a dropped exchange", unit("#a; b; c;", 'r.exchange(this.#a, "a"); ok && r.shared().exchange(this.b, "b"); ["c"].forEach((k) => r.exchange(this[k], k));'), 'dropped r.exchange(this.#a, "a")', 'dropped r.shared().exchange(this.b, "b")', "dropped r.exchange(this[k], k)"],
  ["a dropped exchange beside a helper", unit("a;", 'helper(r); r.exchange(this.a, "a");'), 'dropped r.exchange(this.a, "a")'],
  ["a dropped exchange in an option", 'register(Far, "F", { record: (f, r) => r.exchange(f.x, "x") });', 'dropped r.exchange(f.x, "x")'],
  ["exchange only when writing", hp("", 'if (r.mode === "write") r.exchange(1, "a"); if (r.mode === "read") r.exchange(1, "b"); else r.exchange(1, "b"); void r.exchange(1, "c"); const reading = r.mode !== "write"; if (reading) return; r.exchange(1, "d");'), 'dropped r.exchange(1, "b")'],
  ["another exchange", hp("trade(shop) { shop.exchange(this.hp, 'gold'); }")],

  ...["new Vec()", "{ x: 0 }", "[]", "makeVec()"].map((value): Case => [`a constant ${value}`, `${VEC} const ZERO = ${value};${starting("ZERO")}`, "unfrozen ZERO"]),
  ...["Object.freeze(new Vec())", "deepFreeze(new Vec())", "new Vec(); Object.freeze(ZERO)", "0", "-1", "2 * N", "`a`", "null", "Math.sqrt(2)", "Infinity", "new Date(0)", "() => {}", "Vec"].map((value): Case => [`a constant ${value}`, `${VEC} const ZERO = ${value};${starting("ZERO")}`]),
  ["a constant's property", "const ALL = Object.freeze({ a: new Vec(), n: 1 });" + unit("a = ALL.a; n = ALL.n;", "r.rest(this);"), "unfrozen ALL.a"],
  ["a static constant", "class Big { static ZERO = new Big(); }" + starting("Big.ZERO"), "unfrozen Big.ZERO"],
  ["a constant as a default", "const A = new Vec();" + unit("constructor(a = A, b, c) { this.a = a; this.b = b ?? A; this.c = c; }", "r.rest(this);"), "unfrozen A", "unfrozen A"],
  ["a copy of a constant", "const A = new Vec();" + unit("a = A.clone(); b = { ...A }; c = this.a;", "r.rest(this);")],
  ["a constant that is shared, ignored or a table's", "const A = new Vec();" + unit("a = A; b = A; c = A;", 'r.shared().fields(this, "a"); r.ignore("b"); r.record(ref(this, "c"), "c", t.nullable(t.enum(TABLE))); r.rest(this);')],
  ["a constant of an immutable class", 'class Def {} register(Def, "D", { immutable: true, text }); const A = new Def();' + starting("A")],
  ["a constant that freezes itself", "class Def { constructor() { Object.freeze(this); } } const A = new Def();" + starting("A")],
  ["constants from a package", 'import { ORIGIN, MAX, SPEED, Mood } from "far";' + unit("a = ORIGIN; b = MAX; c = SPEED; d = Mood.Calm; slow() { this.c *= 0.5; }", 'r.record(ref(this, "b"), "b", t.int); r.rest(this);'), "unfrozen ORIGIN"],
  ["a constant with no constructor", "const A = {};" + starting("A") + 'register(Unit, "U", { construct: false });', "common A"],

  ["several labels for ignore", hp("a; #b; c = () => {}; d;", 'r.ignore("a", "b", ...["c"]); r.ignore();'), "unrecorded d"],
  ["a type for rest", "const A = {};" + unit("a = () => {}; b = A;", "r.rest(this, t.enum(ALL));") + unit("c = () => {};", "r.rest(this, t.any);", "Orc"), "refused c"],
  ["hooks under rest", "class Unit { record = (r) => r.rest(this); afterRead = () => {}; }"],
  ["a function that no constructor makes", hp("a = () => this.hp; b = () => {};", 'r.ignore("b");') + 'register(Unit, "U", { construct: false });', "unbuilt a"],
  ["a function that may be state", hp("seen = new WeakSet();"), "unsaveable seen"],
  ["two kinds of primitive", unit('a = false; b = 0; c = null; d = 0; e = 0; f = ""; go(x) { this.a = "brass"; this.b = x ? 1 : `none`; this.c = x ? 1 : ""; this.d = x; this.d = null; this.d += 1; this.e = ""; this.f = 1; }', 'r.record(ref(this, "e"), "e", t.any); r.record(ref(this, "f")); r.rest(this);'), "mixed a", "mixed b", "mixed f"],
  ["another kind from outside", unit("a = 0;", "r.rest(this);") + 'const one = new Unit(); one.a = ""; other.a = true;', "mixed a"],
  ["a subclass's constant", BASE + "const A = {}; class Orc extends Base { id = A; }", "unfrozen A"],
];

// prettier-ignore
const TYPESCRIPT: Case[] = [
  ["parameter properties", unit("constructor(public a: number, private readonly b = 1, protected c?: string, d = 0) {}", 'r.fields(this, "a");'), "unrecorded b", "unrecorded c?: string"],
  ["optional, definite and accessor fields", unit("a?: number; b!: string; accessor c = 1; @observable d = 1;", "r.rest(this);"), "unrecorded c"],
  ["declare", hp("declare brand: 'unit'; declare a: number; constructor() { this.a = 1; }"), "unrecorded a"],
  ["abstract members", "abstract class Shape implements IRecordable { abstract sides: number; id = 0; abstract record(r: Recorder): void; }" + unit("sides = 4;", "", "Square extends Shape"), "unrecorded Shape", "unrecorded sides"],
  ["an abstract field that the base records", 'abstract class Shape { abstract sides: number; record(r: Recorder) { r.fields(this, "sides"); } } class Square extends Shape { sides = 4; }'],
  ["casts", unit("private a = 1; b = 2; c = 3;", 'r.record(ref(this as any, "a" as const)); (r as Recorder)!.fields(this, ...(["b"] as const));'), "unrecorded c"],
  ["an empty method", "class Unit { a = 1; record(recorder: Recorder): void {} }", "unrecorded a"],
  ["no method", "class A implements IRecordable { a = 1; } class B implements IRecordable {}", "unrecorded a", "noMethod B"],
  ["decorators", '@recordable("A") class A { a = 1; } @recordable("B", { text }) class B { b = 1; }', "unrecorded a"],
  ["ambient classes", "declare class Far implements IRecordable { a: number; record(r: Recorder): void; }" + unit("", "", "Near extends Far"), "missing record"],
  ["override of a base that is out of sight", 'import { Base } from "engine"; class Orc extends Base { override hp = 5; a = 1; override record(r: Recorder) {} }', "unrecorded a", "missing record"],
  ["the first of a line to record", 'import { Base } from "@/base";' + unit("", "", "Orc extends Base implements IRecordable")],
  ["a helper's dropped exchange", 'function put(v: Vec, r: Recorder) { r.exchange(v.x, "x"); }', 'dropped r.exchange(v.x, "x")'],
  ...['r.fields(this, "id");', "r.rest(this);", "r.shared().rest(this);"].map((call): Case => [`a union under ${call}`, unit("id: string | number = 0;", call), "mixed id"]),
  ["unions in other forms", 'type Key = false | "brass"; enum Odd { A, B = "b" }' + unit('a: Key = false; b = 0 as 0 | ""; c = $state<Key>(false); d = Odd.A as Odd; e: unknown = 0; constructor(private f: bigint | string = "") {} go() { this.e = ""; }', 'r.fields(this, "c"); r.rest(this);'), "mixed a", "mixed b", "mixed c", "mixed d", "mixed e", "mixed f: bigint | string"],
  ["unions that load", 'const P = "p"; enum Name { A = "a", B = `${P}b`, C = A }' + unit('a: string | number | null = null; b?: string | number; c: "x" | "y" = "x"; d: number | Unit | null = 0; e: any = 0; f: Name = Name.A; g: 1 | "" = 1;', 'r.ignore("old", "g"); r.rest(this);')],
  ["a union under rest with a type", unit("id: string | number = 0;", "r.rest(this, t.any);")],
  ["a union under a base's rest", unit("", "r.rest(this);", "Base") + "class Orc extends Base { id: string | number = 0; } class Elf extends Orc {}", "mixed id"],
  ["a union with no constructor", unit("a: 1 | '' = 1;", "r.rest(this);", "Base") + '@recordable("O", { construct: false }) class Orc extends Base { b: 1 | "" = 1; } class Elf extends Orc { c: 1 | "" = 1; }'],
  ["a union whose constructor is back", unit("", "r.rest(this);", "Base") + 'register(Base, "B", { construct: false }); class Orc extends Base { b: 1 | "" = 1; } register(Orc, "O", { construct: true });', "mixed b"],
  ["constants and annotations", 'import { MAX, ORIGIN } from "far"; enum Mood { Calm } const AT = { x: 0 } as const;' + unit("a: number = MAX; b = Mood.Calm; c = AT; constructor(public d: Vec = ORIGIN) {}", "r.rest(this);"), "unfrozen AT", "unfrozen ORIGIN"],
];

describe.each([
  ["JavaScript under the default parser", { name: "game.js" }, JAVASCRIPT],
  ["JavaScript under typescript-eslint's", { name: "game.js", parser: true }, JAVASCRIPT],
  ["TypeScript", { name: "game.ts" }, TYPESCRIPT],
])("%s", (_, options, cases) => {
  test.each(cases.map(([title, source, ...problems]) => ({ title, source, problems })))(
    "$title",
    ({ source, problems }) => {
      expect(lint(IMPORTS[options.name.slice(-2)] + source, options).problems).toEqual(problems);
    },
  );
});

test.each([
  [
    "game.ts",
    'import { ref as at, type IRecordable as Saved } from "recordable"; class A implements Saved { a = 1; b = 1; record(io) { io.record(at(this, "a")); } } class C implements Saved { c = 1; }',
  ],
  [
    "game.ts",
    'import * as lib from "recordable"; class A { a = 1; b = 1; record(io: lib.Recorder) { io.record(lib.ref(this, "a")); } } class C implements lib.IRecordable { c = 1; }',
  ],
  [
    "game.cjs",
    'const { ref, register: name } = require("recordable"); class A { a; b; record(io) { io.record(ref(this, "a")); } } class C { c; } name(C, "C");',
  ],
  ["game.js", 'class A { a; b; record(io) { io.fields(this, "a"); } } class C extends A { c; }'],
])("the library is recognized under any name: %s %s", (name, source) => {
  expect(lint(source, { name }).problems).toEqual(["unrecorded b", "unrecorded c"]);
});

describe("relative imports are followed", () => {
  const orc = (members, body = "") => unit(members, body, "Orc extends Base");

  test.each([
    ["game.ts", 'import { Base } from "./base.js";', { "base.ts": `export ${BASE}` }],
    ["game.js", 'import Base from "./base";', { "base.js": `export default ${BASE}` }],
    [
      "game.js",
      'import { Thing as Base } from "./all";',
      {
        "all/index.js": 'export * from "."; export * from "./more";',
        "all/more.js": 'export { Base as Thing } from "../base";',
        "base.js": `${BASE} export { Base };`,
      },
    ],
    ["game.cjs", 'const { Base } = require("./base");', { "base.js": `${BASE} module.exports = { Base };` }],
    ["game.cjs", 'const Base = require("./base");', { "base.js": `module.exports = ${BASE}` }],
  ])("%s: %s", (name, line, others) => {
    const source = `${line} class Elf extends Base { id = 2; a = 1; } ${orc("")}`;
    expect(lint(source, { name, others }).problems).toEqual(["unrecorded a", "missing record"]);
  });

  test("to a base with no record, also after it gains one", () => {
    const source = `import { Base } from "./base"; ${orc("a = 1;", 'r.fields(this, "a");')}`;
    const { problems, cwd, fix } = lint(source, { others: { "base.ts": "export class Base {}" } });
    expect(problems).toEqual([]);
    fs.writeFileSync(path.join(cwd, "base.ts"), `export ${BASE}`);
    expect(fix().output).toContain("super.record(r);");
  });

  const TYPED = `export class Base { id: number = 0; record(r: Recorder) { r.fields(this, "id"); } }`;
  const elf = (from) => `import { Base } from "${from}"; class Elf extends Base { a = 1; }`;

  test.each(["vue", "svelte"])("under a parser that hands scripts to another, as that of %s does", (framework) => {
    const parseForESLint = (text, { parser, ...options }) => {
      if (framework === "svelte" && !options.filePath.endsWith(".svelte.ts")) throw new Error("Not a component.");
      return parser.parseForESLint(text, options);
    };
    const parser = { meta: { name: `${framework}-eslint-parser` }, parseForESLint };
    const language = { parser, parserOptions: { parser: ts.parser } };
    const options = { name: "elf.svelte.ts", language, others: { "base.ts": TYPED } };
    expect(lint(elf("./base"), options).problems).toEqual(["unrecorded a"]);
  });

  test.each([
    [
      "Base.vue",
      `<!-- <script>{</script> --><script lang="ts">${TYPED}</script><script setup lang="ts" generic="T extends A<B>">let a</script>`,
    ],
    ["Base.svelte", `<script module lang="ts">${TYPED}</script><p>{text}</p>`],
  ])("into the component %s", (name, text) => {
    expect(lint(elf(`./${name}`), { others: { [name]: text } }).problems).toEqual(["unrecorded a"]);
  });

  test("to constants", () => {
    const others = {
      "k.ts": "export const MAX = 9, A = Object.freeze(new Vec()), B = new Vec(); export enum Mood { Calm }",
    };
    const members = "m = MAX; a = A; b = B; c = k.B; d = k.Mood.Calm;";
    const source = `import { MAX, A, B } from "./k"; import * as k from "./k"; ${unit(members, "r.rest(this);")}`;
    expect(lint(source, { others }).problems).toEqual(["unfrozen B", "unfrozen k.B"]);
  });

  test("to a class that is registered here", () => {
    const source = `${IMPORTS.ts} import { P } from "./p"; register(P, "P", { record(p, io) { io.fields(p, "x"); } });`;
    const { messages } = lint(source, { others: { "p.ts": "export class P { x = 0; y = 0; }" } });
    expect(messages.map(({ message }) => message)).toEqual([
      expect.stringMatching(/^"y" is neither recorded nor ignored/),
    ]);
  });

  test.each([
    ["a broken file", "export class {"],
    ["a circle", 'export { Base } from "./base";'],
    ["a constant that is itself", "export const Base = Other, Other = Base;"],
  ])("and %s is merely out of sight", (_, text) => {
    const source = `import { Base } from "./base"; ${orc("a = 1;", 'super.record(r); r.fields(this, "id");')}`;
    expect(lint(source, { others: { "base.ts": text } }).problems).toEqual(["unrecorded a"]);
  });
});
