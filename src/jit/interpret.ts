// Follows a plan where no code may be generated. It saves the calls of `record`, and leaves all values to the general walk.
import type { Clone } from "../core/clone/clone";
import { Kind } from "../core/document/document";
import type { Shape } from "../core/document/shape";
import { isObject } from "../core/model/built-ins";
import { fitsPlainly } from "../core/model/check";
import { keepsKind } from "../core/model/held-kind";
import type { IRecordable } from "../core/model/recorder";
import { type Declared, TypeKind } from "../core/model/type";
import { hasFieldsOf, methodOf, type Plan, type PlannedField } from "./plan/plan";
import type { Key } from "../core/report/trail";
import type { Restore } from "../core/restore/restore";
import { plainValue } from "../core/restore/scalars";
import { assign } from "../core/walk/assign";
import type { Owner } from "../core/walk/frame";
import { Home } from "../core/walk/initial-instances";
import type { Reading, ReadingCode } from "../core/walk/reading";
import { Task } from "../core/walk/settings";
import { type Field, isSimple, readGenerally } from "./reading";

/** `undefined` if the general walk must do the task for this class. */
export function interpreterOf(task: Task, plan: Plan): unknown {
  if (!isSimple(plan)) return undefined;
  return task === Task.Clone ? new Copier(plan) : new Restorer(plan);
}

abstract class Interpreter<Source, Walk extends Reading<Source>> implements ReadingCode<Source> {
  private readonly fields: readonly (Field & { field: PlannedField })[];
  private readonly method: unknown;

  constructor(protected readonly plan: Plan) {
    this.fields = plan.fields.map((field) => ({ plan, field, type: field.type, modifiers: field.modifiers }));
    this.method = methodOf(plan.info);
  }

  protected abstract placeOf(walk: Walk, source: Source, key: Key): number;

  /** What each field is read from; `undefined` if the source does not have the plan's fields. */
  protected abstract sourcesOf(walk: Walk, source: Source): Source[] | undefined;

  /** A primitive that needs no walk; otherwise `undefined`. */
  protected abstract plain(walk: Walk, source: Source, type: Declared, initial: unknown): unknown;

  read(walk: Walk, source: Source, initial: unknown, key: Key): unknown {
    const { info } = this.plan;
    const outer = walk.place;
    const isPart = initial !== undefined && walk.mayFill(initial, info, source, key);
    const home = isPart ? walk.home : undefined;
    walk.place = this.placeOf(walk, source, key);
    walk.descend();
    const object = isPart ? initial : (walk.construct(info) as object);
    if (!this.fill(walk, source, object, home)) walk.fillWith(info, object, home);
    walk.depth--;
    walk.place = outer;
    return object;
  }

  fill(walk: Walk, source: Source, object: object, home: Home | undefined): boolean {
    const sources = this.holdsFor(object) ? this.sourcesOf(walk, source) : undefined;
    if (sources === undefined) return false;
    const { fields, plan } = this;
    const { place } = walk;
    const owner = object as Owner;
    try {
      for (let index = 0; index < fields.length; index++) {
        const { field } = fields[index];
        const initial = owner[field.key];
        const value =
          this.plain(walk, sources[index], field.type, initial) ??
          readGenerally(
            walk,
            sources[index],
            initial,
            field.label,
            (home ??= new Home(plan.info)),
            owner,
            fields[index],
          );
        if (!plan.secluded && isObject(value) && value !== initial) home?.give(value);
        if (field.by === "exchange") this.exchange(owner, field, value);
        else assign(walk, owner, field.key, value, initial, field.label);
      }
    } catch (error) {
      walk.recordThrew(error, object, plan.info, place, true);
    }
    if ((object as IRecordable).afterRead !== undefined) walk.finishLater(object, place);
    return true;
  }

  protected holdsFor(object: unknown): boolean {
    return this.plan.info.record !== undefined || (object as IRecordable).record === this.method;
  }

  /** Assigns the result of `exchange` as the method would. */
  protected exchange(owner: Owner, { key }: PlannedField, value: unknown): void {
    if (this.plan.strict) owner[key] = value;
    else Reflect.set(owner, key, value);
  }
}

class Copier extends Interpreter<unknown, Clone> {
  protected placeOf(walk: Clone, source: unknown, key: Key): number {
    return walk.trail.add(walk.place, key, source as object, this.plan.info.bucket);
  }

  protected sourcesOf(walk: Clone, source: unknown): unknown[] | undefined {
    if (!this.holdsFor(source)) return undefined;
    const { fields, info } = this.plan;
    const values = new Array<unknown>(fields.length);
    try {
      for (let index = 0; index < fields.length; index++) {
        const value = (values[index] = (source as Owner)[fields[index].key]);
        if (fields[index].by === "exchange") this.exchange(source as Owner, fields[index], value);
      }
    } catch (error) {
      walk.recordThrew(error, source as object, info, walk.place, false);
    }
    walk.count(fields.length);
    return values;
  }

  protected plain(_: Clone, value: unknown, type: Declared, initial: unknown): unknown {
    return (type.kind === TypeKind.Untyped ? keepsKind(value, initial) : fitsPlainly(type, value)) ? value : undefined;
  }
}

class Restorer extends Interpreter<number, Restore> {
  private planned: Shape | undefined = undefined;

  protected placeOf(walk: Restore, node: number, key: Key): number {
    return walk.trail.add(walk.place, key, undefined, node);
  }

  protected sourcesOf({ document }: Restore, node: number): number[] | undefined {
    if (document.kind(node) !== Kind.Object) return undefined;
    const shape = document.shape(node);
    if (shape !== this.planned && !hasFieldsOf(this.plan, shape)) return undefined;
    this.planned = shape;
    return document.children(node);
  }

  protected plain({ document }: Restore, node: number, type: Declared, initial: unknown): unknown {
    return plainValue(document, node, type, initial);
  }
}
