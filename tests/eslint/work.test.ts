import { Linter } from "eslint";
import plugin from "recordable/eslint";

/** How often the rules look at a node's type, which every question about a node starts with. */
function looksAt(source: string): number {
  let looks = 0;
  const count = (node) => {
    const { type } = node;
    Object.defineProperty(node, "type", { get: () => (looks++, type) });
  };
  const counter = { rules: { count: { create: () => ({ "*": count }) } } };
  const config = { plugins: { counter }, rules: { "counter/count": "error" as const } };
  const messages = new Linter().verify(source, [config, plugin.configs.recommended]);
  expect(messages.filter(({ fatal }) => fatal)).toEqual([]);
  return looks;
}

test.each<[string, (each: (write: (n: number) => string) => string) => string]>([
  ["registered classes", (each) => each((n) => `class A${n} { a = 1; #b = 1; } register(A${n}, "A${n}");`)],
  [
    "subclasses of one base",
    (each) => `class B { a = 1; b = 1; record(r) { r.fields(this, "a"); } }
      ${each((n) => `class A${n} extends B { c = 1; #d = 1; record(r) { r.fields(this, "c"); } }`)}`,
  ],
  [
    "fields and lines of one class",
    (each) => `class A { ${each((n) => `a${n} = 1; #b${n} = 1; c${n} = 1; set${n}() { this.a${n} = ""; }`)}
      record(r) { ${each((n) => `r.fields(this, "a${n}"); r.exchange(this.c${n}, "c${n}"); r.ignore("d${n}");`)} } }`,
  ],
  [
    "constants",
    (each) => `const ALL = { ${each((n) => `k${n}: new Vec(),`)} };
      ${each((n) => `class A${n} { a = ALL.k${n}; record(r) { r.rest(this); } }`)}`,
  ],
])("the work grows in step with the number of %s", (_, program) => {
  const [small, large] = [15, 150].map((length) => {
    const each = (write) => Array.from({ length }, (_, n) => write(n)).join("\n");
    return looksAt(`import { register } from "recordable";\n${program(each)}`);
  });
  expect(large).toBeLessThan(11 * small);
});
