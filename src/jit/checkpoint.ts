import type { Save } from "../core/checkpoint/save";
import { Form, isObject } from "../core/model/built-ins";
import type { ClassInfo } from "../core/model/class-info";
import {
  absenceTests,
  anyOf,
  eachPlanned,
  type FieldCode,
  type Generator,
  IS_OBJECT,
  type Pass,
  primitiveTests,
  shapeOf,
  unlessPlanned,
} from "./fields";
import { hasSite, lookUp, type Run, type Ways } from "./site";
import { Source, when } from "./source";

const enter: Run = function (walk: Save, object: object, key) {
  return walk.enter(object, this.info as ClassInfo, this.type, key, this.modifiers.shared);
};

/** A site only saves looking a class up and checking it. Every object then waits in the walk's queue. */
const WAYS: Ways = {
  general(walk: Save, value: unknown, key) {
    return walk.meet(value, this.type, key, this.modifiers.shared, isObject(value) ? this.info : undefined);
  },
  instance: (_, info) => (info.immutable ? undefined : enter),
  container: (_, form) => (form === Form.Array ? enter : undefined),
};

/** @param count How many slots the object takes, with these fields. */
function saving(count: number): Pass {
  return {
    head: `
      const { values: slots, settings: { external } } = walk;
      const start = slots.length;
      slots.reserve(start + ${count});
      const { refs, numbers } = slots;`,
    field({ type, label, get, writeBack, site: siteOf }, position) {
      const site = siteOf(WAYS);
      const { number, ...others } = { ...primitiveTests(type), ...absenceTests(type) };
      const general = `${site}.general(walk, value, ${label});`;
      const object = `
        if (${IS_OBJECT}) {
          if (external === undefined || !external(value)) {
            ${lookUp(site)}
            ${site}.run(walk, value, ${label});
          }
        } else`;
      return `
        const value = ${get};
        if (typeof value === "number") {
          if (!(${anyOf(number)})) ${general}
          refs[start + ${position}] = NUMBER;
          numbers[start + ${position}] = value;
        } else {
          ${when(hasSite(type), object)} if (!(${anyOf(...Object.values(others))})) ${general}
          refs[start + ${position}] = value;
        }
        ${writeBack("value")}`;
    },
  };
}

export const SAVE: Generator = {
  writing: saving,

  functions(info, plan) {
    if (plan === undefined) return {};
    const source = new Source({ info, shape: shapeOf(plan) });
    const pass = saving(plan.fields.length);
    const each = (field: FieldCode): string => pass.field(field, String(field.index));
    const otherwise = "return walk.byRecord(object, info, method);";
    return source.run(`
      function fields(walk, object) {
        const { place } = walk;
        let method;
        ${unlessPlanned(source, plan, "object", otherwise)}
        ${pass.head}
        ${eachPlanned(source, plan, { object: "object", reading: false, each, otherwise })}
        ${when(plan.rest, `walk.moment.rests[place] = ${source.constant("rests", [plan.rest])};`)}
        return shape;
      }
      return { fields };`);
  },
};

const REWINDING: Pass = {
  head: "const { start, journal, values: { refs, numbers } } = walk;",
  field({ label, key, isExchange, get, set, writeBack }, position) {
    const note = isExchange ? `walk.noteExchange(${label}, initial);` : `journal.note(object, ${key}, initial);`;
    // A number stays in a branch of its own, or the engine would put it on the heap.
    return `
      const initial = ${get};
      const slot = start + ${position};
      if (refs[slot] === NUMBER) {
        if (!is(initial, numbers[slot])) { ${note} ${set("numbers[slot]")} }
        else { ${writeBack("initial")} }
      } else if (initial !== refs[slot]) { ${note} ${set("refs[slot]")} }
      else { ${writeBack("initial")} }`;
  },
};

export const REWIND: Generator = {
  reading: REWINDING,

  functions(info, plan) {
    if (plan === undefined) return {};
    const source = new Source({ info, planned: shapeOf(plan) });
    const otherwise = "return walk.byRecord(object, info, shape, method);";
    const each = (field: FieldCode): string => REWINDING.field(field, String(field.index));
    return source.run(`
      function fields(walk, object, shape) {
        const { place } = walk;
        let method;
        if (shape !== planned) ${otherwise}
        ${unlessPlanned(source, plan, "object", otherwise)}
        ${REWINDING.head}
        ${eachPlanned(source, plan, { object: "object", reading: true, each, otherwise, keys: "walk.savedKeys" })}
      }
      return { fields };`);
  },
};

const COMPARING: Pass = {
  head: "const { expected } = walk;",
  field: ({ get, writeBack }, position) => `
    const value = ${get};
    const held = expected[${position}];
    if (typeof value === "number" ? !is(value, held) : value !== held && !walk.standsFor(held, value)) walk.differs = true;
    ${writeBack("value")}`,
};

export const COMPARE: Generator = {
  writing: () => COMPARING,

  functions(info, plan) {
    if (plan === undefined) return {};
    const source = new Source({ info, shape: shapeOf(plan) });
    const otherwise = "return walk.byRecord(object, info, method);";
    const each = (field: FieldCode): string => COMPARING.field(field, String(field.index));
    return source.run(`
      function fields(walk, object) {
        const { place } = walk;
        let method;
        ${unlessPlanned(source, plan, "object", otherwise)}
        ${COMPARING.head}
        ${eachPlanned(source, plan, { object: "object", reading: false, each, otherwise })}
        return shape;
      }
      return { fields };`);
  },
};
