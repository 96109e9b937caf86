import type { Plan } from "./plan/plan";
import { asRecord, eachField, guards, primitiveTests, sourceFor, writeBack } from "./fields";
import type { Source } from "./source";

/** The code that saves and rewinds one class. */
export function checkpointSource(plan: Plan): Source {
  const { info, fields, rest } = plan;
  const shape = fields.reduce((before, { label }) => before.with(label), info.shape);
  const source = sourceFor(plan, { shape, is: Object.is });
  const save = eachField(source, plan, "object", (code) => {
    const { field, index, label } = code;
    const value = `value${index}`;
    const isPlain = Object.values(primitiveTests(field.type, value)).join(" || ") || "false";
    return [
      `${value} = ${code.get};`,
      `if (!(${isPlain})) walk.meet(${value}, ${source.constant(`type${index}`, field.type)}, ${label});`,
      ...writeBack(code, value),
    ];
  });
  const rewind = eachField(source, plan, "object", (code) => {
    const value = `values[${code.index}]`;
    const set = code.set(value, "initial");
    return [
      `initial = ${code.get};`,
      ...(code.field.by === "exchange" ? set : [`if (!is(initial, ${value})) {`, ...set, "}"]),
    ];
  });
  const values = fields.map((_, index) => `value${index}`).join(", ");
  return source.add(
    "function save(walk, saved) {",
    "const { object, place } = saved;",
    guards(source, plan, "object"),
    fields.length > 0 && `let ${values};`,
    asRecord("object", false, save),
    `walk.count(${fields.length});`,
    "saved.shape = shape;",
    `saved.values = [${values}];`,
    rest !== undefined && "(saved.more ??= {}).rest = plan.rest.labels;",
    "return true;",
    "}",
    "let serial = 0;",
    "function rewind(walk, { object, place, values }) {",
    "if (walk.serial !== serial) {",
    "if (walk.compiler?.code(walk, info, object) !== code) return false;",
    "serial = walk.serial;",
    "}",
    guards(source, plan, "object"),
    "let initial;",
    asRecord("object", true, rewind),
    "return true;",
    "}",
    "const code = { save, rewind };",
    "return code;",
  );
}
