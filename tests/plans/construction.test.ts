import { freshKeysOf } from "../../src/jit/plan/construction";

const keysOf = (source) => {
  const keys = freshKeysOf(new Function(`class V {}; let outer = new V(); return ${source}`)());
  return keys && [...keys].join(" ");
};

test.each([
  ["class { a = new V(); b = outer; c = [new V()]; d; e = new V }", "a e"],
  ["class { a = new V()\n b\n static c = this\n #d = new V(1)\n get e() { return this } }", "a #d"],
  ["class { a; constructor(b = new V()) { this.a = new V(b), this.b = b; } }", "a"],
  ["class extends class { a = new V(); b = new V() } { b = outer; constructor() { super(1) } }", "a"],
  ["class { hp = 5; max = this.hp; a = new V(this.hp); hit = () => this.a }", "a"],
  ["class { a = new V().other; b = new V() && outer; c = new (outer.constructor)() }", ""],
  ["class { m() { return /}/.test(`${this}}`) } a = new V() }", "a"],
])("the parts that nothing else can hold, in %s", (source, keys) => {
  expect(keysOf(source)).toBe(keys);
});

test.each([
  "class { a = new V(); b = this.a }",
  "class { a = new V(this) }",
  "class { static x\n a = this }",
  "class { a = new V(); f = () => this.a; b = this.f() }",
  "class { a = new V(); f = outer; b = this.f?.() }",
  "class { a = new V(); constructor() { Object.freeze(this) } }",
  "class { a = new V(); constructor() { if (outer) this.a = outer } }",
  "class { a = new V(); constructor() { return outer } }",
  "class { constructor() { this.a = new V() } set a(value) { outer = value } }",
  "class { constructor() { this.#a = new V() } set #a(value) { outer = value } }",
  "class extends class { a = new V() } { b = super.a }",
  "class extends Map { a = new V() }",
  "function () { this.a = new V() }",
])("nothing is proven of %s", (source) => {
  expect(keysOf(source)).toBeUndefined();
});
