import type { Clone } from "../core/clone/clone";
import type { Shape } from "../core/document/shape";
import { Form } from "../core/model/built-ins";
import { copyOfArray } from "../core/walk/contents";
import type { Frame } from "../core/walk/frame";
import { itemsIn } from "../core/walk/paths";
import type { Method } from "../core/walk/walk";
import { eachPlanned, type FieldCode, IS_OBJECT, shapeOf, unlessPlanned } from "./fields";
import { ARGUMENTS, readingGenerator, type Supply } from "./reading";
import { lookUp } from "./site";
import { when } from "./source";

/** For an original whose `record` must run, after the values that have been taken so far. */
function byRecord(walk: Clone, frame: Frame, method: Method, values: unknown[]): void {
  values.forEach((value, index) => (frame.values[index] = value));
  walk.open(frame, method);
  walk.fill(frame);
}

/** For a copy whose `record` must run, once the original's values have been taken. */
function withValues(walk: Clone, frame: Frame, method: Method, values: unknown[], shape: Shape): void {
  values.forEach((value, index) => (frame.values[index] = value));
  frame.read(shape);
  walk.fill(frame, method);
}

function variables(count: number): string {
  return Array.from({ length: count }, (_, index) => `value${index}`).join(", ");
}

const FRAME = "frameOf(walk, info, object, assembly)";

/** As in the general walk, all of an original's values are taken before its copy gets any. */
const ORIGINALS: Supply = {
  constants: { byRecord, withValues, copyOfArray, hasOwn: Object.prototype.hasOwnProperty },
  head: "const { external } = walk.settings;",
  trailed: (info) => `source, ${info}.bucket`,

  begin(source, plan) {
    const { length } = plan.fields;
    const otherwise = `return byRecord(walk, ${FRAME}, method, [${variables(plan.rest?.before.length ?? 0)}]);`;
    const each = ({ index, get, writeBack }: FieldCode): string =>
      `value${index} = ${get}; ${writeBack(`value${index}`)}`;
    return `
      ${when(length, `let ${variables(length)};`)}
      ${unlessPlanned(source, plan, "source", otherwise)}
      ${eachPlanned(source, plan, { object: "source", reading: false, each, otherwise })}
      walk.count(${length});`;
  },
  handOver: (source, plan) =>
    `return withValues(walk, ${FRAME}, method, [${variables(plan.fields.length)}], ${source.constant("shape", shapeOf(plan))});`,
  planned: (index) => `value${index}`,
  framed: (position) => `frame.values[${position}]`,

  primitive: () => "value = source;",
  object: (site, _, call) => `
    if (!(${IS_OBJECT})) value = ${call("general")};
    else if (external === undefined || !external(value)) {
      ${lookUp(site)}
      value = ${call("run")};
    }`,

  share: `
    const twin = walk.twins[info.bucket]?.get(source);
    if (twin !== undefined) return twin.value !== KEEP ? twin.value : this.general(${ARGUMENTS});
    const shared = walk.share(source, info, this.type, key);`,
  shared: "",

  container(form, { type, modifiers: { shared } }, item) {
    const isArray = form === Form.Array;
    const entered = shared
      ? "const shared = walk.share(source, info, type, key); walk.place = shared.place;"
      : "walk.place = trail.add(place, key, source, info.bucket);";
    return {
      check: `
        const { info } = this;
        ${when(shared, `if (walk.twins[info.bucket]?.has(source)) return this.general(${ARGUMENTS});`)}
        ${when(!isArray, "walk.admit(source, info, type, key);")}`,
      enter: `
        ${entered}
        ${when(isArray, "walk.count(source.length);")}
        const container = ${isArray ? "copyOfArray(source)" : "{ ...source }"};
        ${when(shared, "shared.value = container;")}`,
      fill: isArray
        ? `
          for (let index = 0; index < container.length; index++) {
            const source = container[index];
            ${item("index", 'if (typeof source === "object") container[index] = value;')}
          }`
        : `
          let count = 0;
          for (const name in container) if (hasOwn.call(container, name)) count++;
          walk.count(count * ${itemsIn(1, type, false)});
          for (const name in container) {
            if (!hasOwn.call(container, name)) continue;
            const source = container[name];
            ${item("name", "container[name] = value;")}
          }`,
    };
  },
};

export const CLONE = readingGenerator(ORIGINALS, {
  writing: () => ({
    head: "const { values } = frame;",
    field: ({ get }, position) => `values[${position}] = ${get};`,
  }),
});
