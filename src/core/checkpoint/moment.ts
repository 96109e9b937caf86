import type { Shape } from "../document/shape";
import type { ClassInfo } from "../model/class-info";
import type { Declared } from "../model/type";
import { Spare } from "../report/spare";
import { Trail } from "../report/trail";
import type { Kept } from "../walk/kept";
import type { RestKeys } from "../walk/rest";
import { Slots } from "./slots";

/** What few objects need beside their values. */
export interface Extras {
  /** The proxy through which it was met, which tells observers of changes. */
  view?: object;
  /** Whether it is a cell, such as a ref of Vue's, whose state is its `value`. */
  isCell?: boolean;
  kept?: Kept;
  /** All own properties, recorded or not. */
  own?: PropertyDescriptorMap;
}

const spare = new Spare<Moment>();

/**
 * What each object of a state held at one moment, in flat lists. An object is a place of the trail, and an owner comes
 * before its parts. Its values are the very objects: an instance's fields, a container's contents, or the one value of
 * anything else. An unshared object that several fields hold may have several places.
 */
export class Moment {
  /** The mark of a place is its first slot in `values`. */
  trail = new Trail();
  values = new Slots();
  /** By place. `undefined` for a cell, and for a place that is only a step of a path. */
  infos: (ClassInfo | undefined)[] = [undefined];
  /** By place, for an instance: its labels, and what each call of `rest` recorded. */
  shapes: (Shape | undefined)[] = [undefined];
  rests: (readonly RestKeys[] | undefined)[] = [undefined];
  extras = new Map<number, Extras>();
  /** By place, until the moment is kept: the type of its field, and whether that is shared. */
  readonly types: (Declared | undefined)[] = [undefined];
  readonly shared: boolean[] = [false];

  /** An empty moment, with the memory of the last one released. */
  static take(): Moment {
    return spare.take() ?? new Moment();
  }

  /** Gives the memory to the next moment. */
  release(isSound = true): void {
    for (const list of [this.infos, this.shapes, this.rests, this.types]) list.fill(undefined, 0, this.trail.length);
    this.trail.clear();
    this.values.clear(isSound);
    this.extras.clear();
    spare.give(this, this.values.size + 64 * this.infos.length);
  }

  /** This moment or a copy of it, to keep in place of `earlier`. The memory that is not kept is released. */
  keep(earlier?: Moment): Moment {
    const { trail, values, infos } = this;
    const { length } = trail;
    values.trim();
    // The memory may have grown for a far larger state.
    if (earlier && values.refs.length <= 4 * values.length && infos.length <= 4 * length) {
      earlier.release();
      return this;
    }
    const kept = Object.assign(new Moment(), {
      trail: Object.assign(trail.copy(), {
        objects: trail.objects.slice(0, length),
        marks: trail.marks.slice(0, length),
      }),
      values: values.compact(),
      infos: infos.slice(0, length),
      shapes: this.shapes.slice(0, length),
      rests: this.rests.slice(0, length),
      extras: new Map(this.extras),
    });
    this.release();
    return kept;
  }

  objectAt(place: number): object {
    return this.trail.objects[place] as object;
  }

  /** What to change an object through, so that its observers are told. */
  viewAt(place: number): object {
    return this.extrasAt(place)?.view ?? this.objectAt(place);
  }

  extrasAt(place: number): Extras | undefined {
    return this.extras.size === 0 ? undefined : this.extras.get(place);
  }

  note(place: number, extras: Extras): void {
    this.extras.set(place, { ...this.extras.get(place), ...extras });
  }

  startOf(place: number): number {
    return this.trail.marks[place];
  }

  endOf(place: number): number {
    return place + 1 < this.trail.length ? this.trail.marks[place + 1] : this.values.length;
  }
}
