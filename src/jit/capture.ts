import { type Capture, instanceKind } from "../core/capture/capture";
import { INSTANCE, plainMarksOf, shapeOf as plainShapeOf } from "../core/capture/containers";
import { marksOf, spelledMarksOf, stringMarksOf } from "../core/capture/scalars";
import { Kind } from "../core/document/document";
import { Form } from "../core/model/built-ins";
import type { ClassInfo } from "../core/model/class-info";
import type { ClassTable } from "../core/model/class-table";
import type { Declared } from "../core/model/type";
import { EAGER_NESTING, itemsIn } from "../core/walk/paths";
import {
  absenceTests,
  eachPlanned,
  type FieldCode,
  type Generator,
  IS_OBJECT,
  primitiveTests,
  shapeOf,
  unlessPlanned,
} from "./fields";
import { runOf } from "./hot-classes";
import type { Plan } from "./plan/plan";
import { hasSite, lookUp, type Run, type Site, type Ways } from "./site";
import { Source, when } from "./source";

const WAYS: Ways = {
  general(walk: Capture, value: unknown, key) {
    return walk.value(value, this.type, key, this.modifiers.shared, typeof value === "object" ? this.info : undefined);
  },
  instance: (walk, info, shared) => runOf(walk, info, shared, CAPTURE),
  container: containerCode,
};

export const CAPTURE: Generator = {
  writing: () => ({ head: "const { document } = walk;", field: writeField }),

  // The general walk writes the versions that a class asks for, and what it has kept.
  accepts: ({ info }) => !info.keepUnknown,

  functions(info, plan, { classes }) {
    if (info.name === undefined) return undefined;
    const source = new Source({ info, instanceKind });
    return source.run(`
      const fields = ${plan ? plannedCode(source, plan, classes) : "undefined"};
      ${entries(info, plan !== undefined)}
      return { fields, own, share };`);
  },
};

function plannedCode(source: Source, plan: Plan, classes: ClassTable): string {
  const versionsAt = (position: number): string => {
    const asked = plan.versions.filter((each) => each.position === position);
    const stated = asked.flatMap(({ type }) => classes.toState(type, plan.info) ?? []);
    return when(stated.length, `walk.noteVersions(${source.constant("versions", stated)});`);
  };
  const { length } = plan.fields;
  const otherwise = "return walk.fields(object, info, node, method);";
  const pass = {
    object: "object",
    reading: false,
    each: (field: FieldCode) => versionsAt(field.index) + writeField(field),
    otherwise: `walk.depth--; ${otherwise}`,
    last: versionsAt(length),
  };
  return `function fields(walk, object, node) {
    const { document, place } = walk;
    let method;
    ${unlessPlanned(source, plan, "object", otherwise)}
    walk.depth++;
    ${eachPlanned(source, plan, pass)}
    walk.depth--;
    walk.count(${length});
    document.close(node, document.storeShape(${source.constant("shape", shapeOf(plan))}));
  }`;
}

function entries(info: ClassInfo, hasPlan: boolean): string {
  return `
    function own(walk, object, key) {
      if (walk.depth >= walk.codedDepth) return this.general(walk, object, key);
      const { document, trail, place } = walk;
      const kind = instanceKind(this.type, info);
      walk.claims.take(object, info, key);
      walk.place = trail.add(place, key, object, ${INSTANCE});
      ${when(info.versioned.length, "walk.noteVersions(info.versioned);")}
      ${hasPlan ? "fields(walk, object, document.add(kind, 0));" : "walk.fields(object, info, document.add(kind, 0));"}
      walk.place = place;
    }
    function share(walk, object, key) {
      const { document } = walk;
      const known = walk.shared.get(object);
      if (known !== undefined) return document.addRef(known.slot);
      walk.claims.take(object, info, key, true);
      walk.queue.push(walk.share(object, info, this.type, key));
    }`;
}

function writeField(field: FieldCode): string {
  return `
    const value = ${field.get};
    ${writeValue(field.type, field.site(WAYS), field.label)}
    ${field.writeBack("value")}`;
}

/** A statement that writes `value`. */
function writeValue(type: Declared, site: string, key: string): string {
  const { number, string, boolean } = primitiveTests(type);
  const absent = absenceTests(type);
  return [
    number && `if (${number}) document.addNumber(value, ${spelledMarksOf(type)});`,
    string && `if (${string}) document.add(${Kind.String | stringMarksOf(type)}, document.store(value));`,
    boolean && `if (${boolean}) document.add(${Kind.Bool | spelledMarksOf(type)}, value ? 1 : 0);`,
    absent.null && `if (${absent.null}) document.add(${Kind.Null}, 0);`,
    hasSite(type) && `if (${IS_OBJECT}) { ${lookUp(site)} ${site}.run(walk, value, ${key}); }`,
    `${site}.general(walk, value, ${key});`,
  ]
    .filter(Boolean)
    .join("\nelse ");
}

function containerCode(site: Site, form: Form): Run | undefined {
  const { type } = site;
  const { shared } = site.modifiers;
  const contents =
    form === Form.Array
      ? `
        const { length } = object;
        walk.count(length);
        const node = document.add(${Kind.List | marksOf(type)}, 0);
        for (let index = 0; index < length; index++) {
          const value = object[index];
          ${when(type.item.optional, `if (value === undefined && !(index in object)) document.add(${Kind.Hole}, 0); else`)}
          ${writeValue(type.item, "items", "index")}
        }
        document.close(node, length);`
      : `
        const keys = Object.keys(object);
        walk.count(keys.length * ${itemsIn(1, type, false)});
        const node = document.add(${Kind.Object} | plainMarksOf(walk, info, type), 0);
        for (let index = 0; index < keys.length; index++) {
          const value = object[keys[index]];
          ${writeValue(type.item, "items", "keys[index]")}
        }
        document.close(node, document.storeShape(plainShapeOf(info, keys)));`;
  const entered = shared
    ? `
      const reference = document.length;
      const { slot, place } = walk.share(object, info, type, key);
      walk.nameType((document.targets[slot] = document.length), type);
      walk.place = place;
      walk.eager++;
      ${contents}
      walk.eager--;
      document.close(reference, slot);`
    : `
      walk.place = trail.add(outer, key, object, 0);
      walk.depth++;
      ${contents}
      walk.depth--;`;
  const isUnusual = shared
    ? `walk.eager >= ${EAGER_NESTING} || walk.shared.has(object)`
    : "walk.depth >= walk.codedDepth";
  return new Source({ type, items: site.items(), plainMarksOf, plainShapeOf }).run(`
    return function container(walk, object, key) {
      if (${isUnusual}) return this.general(walk, object, key);
      const { document, trail, place: outer } = walk;
      const { info } = this;
      ${when(form === Form.Plain, "walk.admit(object, info, type, key);")}
      walk.claims.take(object, info, key, ${shared});
      ${entered}
      walk.place = outer;
    };`);
}
