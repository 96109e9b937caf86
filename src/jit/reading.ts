// The generator of clone and restore. They differ only in where a value comes from, which a `Supply` says.
import { Form, isObject } from "../core/model/built-ins";
import type { ClassInfo } from "../core/model/class-info";
import { type Declared, TypeKind } from "../core/model/type";
import { Problem } from "../core/report/error";
import { memoryOf } from "../core/walk/class-memory";
import type { Frame } from "../core/walk/frame";
import type { Assembly } from "../core/walk/initial-instances";
import { blankOf } from "../core/walk/no-constructor";
import type { Reading } from "../core/walk/reading";
import {
  absenceTests,
  anyOf,
  eachPlanned,
  type FieldCode,
  type Generator,
  primitiveTests,
  unlessPlanned,
} from "./fields";
import { runOf } from "./hot-classes";
import type { Plan } from "./plan/plan";
import { hasSite, type Run, type Site, type Ways } from "./site";
import { Source, when } from "./source";
import { ownStamp } from "./stamp";

/** Where values come from. A `source` is an original in clone, and a node in restore. All the strings are code. */
export interface Supply {
  readonly constants: Record<string, unknown>;
  /** Declarations that each function needs. */
  readonly head: string;
  /** The object and mark that the trail keeps for a `source` of a class. */
  trailed(info: string): string;

  /** Statements that begin the fields of a planned instance, or return after `byRecord` has dealt with it. */
  begin(source: Source, plan: Plan): string;
  /** Statements that hand a planned instance that has begun to its own `method`. */
  handOver(source: Source, plan: Plan): string;
  /** The source of a planned field. */
  planned(index: number): string;
  /** The source of a field of `frame`. */
  framed(position: string): string;

  /** Statements that put the primitive that `source` stands for in `value`, or else something that is no primitive. */
  primitive(type: Declared): string;
  /** A statement that sets `value` from a `source` which may be an object. `call` gives the call of a site's function. */
  object(site: string, shared: boolean, call: (name: string) => string): string;

  /** Statements that return the instance of a shared `source` if it has one, or else declare its entry, `shared`. */
  readonly share: string;
  /** A statement for when that entry has its value. */
  readonly shared: string;
  container(form: Form, site: Site, item: (key: string, store: string) => string): ContainerCode;
}

export interface ContainerCode {
  /** Statements that return `general` for anything unusual. */
  readonly check: string;
  /** Statements that enter the container's place, and declare `container`. */
  readonly enter: string;
  readonly fill: string;
}

/** The arguments of a site's functions. */
export const ARGUMENTS = "walk, source, key, initial, assembly, object";

/** A frame for an instance whose `record` must run. */
export function frameOf(
  walk: Reading<unknown>,
  info: ClassInfo,
  object: object,
  assembly: Assembly | undefined,
): Frame {
  return walk.frame.inner(info, walk.codeOf(info)).hold(object, assembly);
}

export function readingGenerator(supply: Supply, more: Partial<Generator>): Generator & { ways: Ways } {
  const sourceOf = (constants: object): Source => new Source({ ...supply.constants, ...constants, frameOf });

  const ways: Ways = {
    general(walk: Reading<unknown>, source: unknown, key, initial, assembly, object) {
      const field = isObject(initial) ? this.fieldOf(assembly as Assembly, object) : undefined;
      return walk.value(
        source,
        this.type,
        initial,
        key,
        this.modifiers,
        field,
        isObject(source) ? this.info : undefined,
      );
    },
    instance(walk, info, shared) {
      const run = runOf(walk, info, shared, generator);
      if (run) (walk as Reading<unknown>).meet(info);
      return run;
    },
    container: (site, form) => containerCode(site, form),
  };

  /** Statements that read `source` into `value`. `before` and `after` go around what only the walk or a site can read. */
  function readValue(
    type: Declared,
    site: string,
    shared: boolean,
    given: string,
    isHeld: boolean,
    before = "",
    after = "",
  ): string {
    const call = (name: string): string => `${site}.${name}(walk, source, ${given})`;
    const primitive = anyOf(...Object.values(primitiveTests(type)));
    // The guard of `verdictOnKind`: a primitive fits a field that starts as its kind, or as nothing.
    const fits = isHeld ? `((${primitive}) && (typeof initial === typeof value || initial == null))` : primitive;
    return `
      let value;
      ${supply.primitive(type)}
      if (!(${anyOf(fits, ...Object.values(absenceTests(type)))})) {
        ${before}
        ${hasSite(type) ? supply.object(site, shared, call) : `value = ${call("general")};`}
        ${after}
      }`;
  }

  /** @param assembly An expression for the assembly of an object that has none yet. */
  function readField(field: FieldCode, source: string, assembly: string): string {
    const { info, type, label, isExchange } = field;
    const { shared } = field.modifiers;
    const hasInitial = isExchange || !info.isBlank;
    const property = isExchange ? "" : `, object, ${field.key}`;
    const after = `
      if (typeof value === "object" && value !== null) {
        ${when(shared, `walk.settle(value, object, ${label}${property});`)}
        ${when(!info.isBlank, "if (value !== initial) assembly.give(value);")}
      }`;
    const given = `${label}, initial, assembly, object`;
    const isHeld = hasInitial && type.kind === TypeKind.Untyped;
    return `
      const initial = ${hasInitial ? field.get : "undefined"};
      const source = ${source};
      ${readValue(type, field.site(ways), shared, given, isHeld, when(hasInitial, `assembly ??= ${assembly};`), after)}
      ${field.set("value")}`;
  }

  function plannedCode(source: Source, plan: Plan): string {
    const each = (field: FieldCode): string => readField(field, supply.planned(field.index), "new Assembly(info)");
    const otherwise = supply.handOver(source, plan);
    // With no constructor, an instance has only the fields that have been read so far.
    const before = plan.fields.slice(0, plan.rest?.before.length).map(({ key }) => key);
    const keys = plan.info.isBlank ? source.constant("before", before) : undefined;
    return `function fields(walk, source, object, assembly) {
      const { place } = walk;
      let method;
      ${supply.head}
      ${supply.begin(source, plan)}
      ${unlessPlanned(source, plan, "object", otherwise)}
      ${eachPlanned(source, plan, { object: "object", reading: true, each, otherwise, keys })}
      if (object.afterRead !== undefined) walk.finishLater(object, place);
    }`;
  }

  function entries(hasPlan: boolean): string {
    return `
      function own(${ARGUMENTS}) {
        if (walk.depth >= walk.codedDepth) return this.general(${ARGUMENTS});
        let isPart = false;
        if (typeof initial === "object" && initial !== null) {
          "record" in initial;
          isPart = walk.fills(initial, getPrototypeOf(initial), info, source, this.fieldOf(assembly, object), key);
        }
        if (!isPart && walk.wantsSpare(info)) return this.general(walk, source, key);
        const { trail, place } = walk;
        walk.place = trail.add(place, key, ${supply.trailed("info")});
        walk.depth++;
        const instance = isPart ? initial : build(walk);
        if (!isPart) assembly = undefined;
        ${hasPlan ? "fields(walk, source, instance, assembly);" : "walk.fill(frameOf(walk, info, instance, assembly));"}
        walk.depth--;
        walk.place = place;
        return instance;
      }
      function share(${ARGUMENTS}) {
        if (walk.wantsSpare(info)) return this.general(${ARGUMENTS});
        const { trail, place } = walk;
        ${supply.share}
        walk.place = shared.place;
        shared.value = build(walk);
        walk.place = place;
        walk.queue.push(shared);
        ${supply.shared}
        return shared.value;
      }
      function build(walk) {
        try { return new Built(); } catch (error) { walk.constructorThrew(error, info); }
      }`;
  }

  function containerCode(site: Site, form: Form): Run | undefined {
    const { type } = site;
    const { shared } = site.modifiers;
    const item = (key: string, store: string): string => readValue(type.item, "items", shared, key, false, "", store);
    const { check, enter, fill } = supply.container(form, site, item);
    const level = shared ? "walk.eager" : "walk.depth";
    const mayWantSubclass = `typeof initial === "object" && initial !== null && ("record" in initial, getPrototypeOf(initial) !== Array.prototype)`;
    return sourceOf({ type, items: site.items() }).run(`
      return function container(${ARGUMENTS}) {
        if (${shared ? "walk.mustQueue" : "walk.depth >= walk.codedDepth"}) return this.general(${ARGUMENTS});
        const { trail, place } = walk;
        ${supply.head}
        ${check}
        ${when(form === Form.Array, `if (${mayWantSubclass}) return this.general(${ARGUMENTS});`)}
        ${enter}
        ${when(shared, "walk.noteContainer(container);")}
        ${level}++;
        ${fill}
        ${level}--;
        walk.place = place;
        return container;
      };`);
  }

  const generator: Generator & { ways: Ways } = {
    ...more,
    ways,
    reading: {
      constants: supply.constants,
      head: `${supply.head} let assembly;`,
      field: (field, position) => readField(field, supply.framed(position), "frame.assembly"),
    },

    // What `create` has read, and what a class keeps, need a frame.
    accepts: (plan, walk) => !plan.info.create && !plan.info.keepUnknown && more.accepts?.(plan, walk) !== false,

    functions(info, plan) {
      memoryOf(info).stamps.own ??= ownStamp();
      const Built = info.isBlank ? blankOf(info) : info.type;
      if (info.create || info.opaque || Built instanceof Problem) return {};
      const source = sourceOf({ info, Built });
      return source.run(`
        const fields = ${plan ? plannedCode(source, plan) : "undefined"};
        ${entries(plan !== undefined)}
        return { fields, own, share };`);
    },
  };
  return generator;
}
