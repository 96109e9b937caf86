import { hasChildren, isDouble, isImmediate, Kind, KIND_BITS, Mark } from "../document/document";
import type { Shape } from "../document/shape";
import { statedTag, UNTAGGED } from "../document/tags";
import { UNTYPED } from "../model/type";
import { isLegibleAs } from "../model/type-names";
import { NOWHERE } from "../report/error";
import type { Key } from "../report/trail";
import { quote } from "../report/wording";
import { type Kept, type KeptLink, KeptNode, type RawValue } from "../walk/kept";
import type { Output } from "./output";

/** Writes back the fields that `keepUnknown` classes did not read. */
export class KeptWriter {
  readonly #capture: Output;
  /** The live objects that are written as shared wherever they are. */
  readonly #shared: ReadonlySet<object> | undefined;
  readonly #isTree: boolean;
  /** Links to live objects that no shared place had held when they were met, and their nodes. */
  #open: [node: number, link: KeptLink][] = [];
  readonly #slots = new Map<KeptNode, number>();
  /** The slots that kept data points at. */
  readonly #linked = new Set<number>();
  readonly #versions = new Set<Kept["versions"]>();
  /** The classes in kept data. `undefined` stands for one that its field's type implied, which could be any. */
  readonly #classNames = new Set<string | undefined>();

  constructor(capture: Output, shared: ReadonlySet<object> | undefined, isTree: boolean) {
    this.#capture = capture;
    this.#shared = shared;
    this.#isTree = isTree;
  }

  /** Adds the kept fields that `record` has not written itself, and returns the object's whole shape. */
  fields({ fields, versions }: Kept, written: Shape): Shape {
    let shape = written;
    for (const [label, node] of fields) {
      if (written.wraps || written.indexOf(label) >= 0) continue;
      this.#node(node, label, 2 * this.#capture.depth, false);
      shape = shape.with(label);
      this.#versions.add(versions);
    }
    return shape;
  }

  raw({ node, versions }: RawValue, key: Key): void {
    this.#node(node, key, 2 * this.#capture.depth + 1, true);
    this.#versions.add(versions);
  }

  rewind(start: number): void {
    while (this.#open.length && this.#open[this.#open.length - 1][0] >= start) this.#open.pop();
    const { keptTags, length } = this.#capture.document;
    for (let node = start; keptTags && node < length; node++) keptTags.delete(node);
  }

  /** Completes the open links, and returns the targets that no shared place holds even now. */
  resolveLinks(): object[] {
    const capture = this.#capture;
    const { document } = capture;
    return this.#open.flatMap(([node, link]) => {
      const target = capture.unwrapped(link.target) as object;
      const slot = capture.slotOf(target);
      if (slot === undefined) return [target];
      document.set(node, Kind.Ref, slot);
      document.uses[slot]++;
      this.#noteLive(slot, link);
      return [];
    });
  }

  #noteLive(slot: number, { type }: KeptLink): void {
    this.#linked.add(slot);
    if (!isLegibleAs(type, UNTYPED, this.#capture.classes)) this.#capture.describe(slot);
  }

  /** Call once the document is complete. */
  finish(): void {
    const { document } = this.#capture;
    // The program that knows the field may declare another type for it, so the target states its own.
    for (const slot of this.#linked) {
      const target = document.targets[slot];
      if (document.has(target, Mark.Implied)) document.kinds[target] ^= Mark.Implied | Mark.Tagged;
    }
    if (this.#versions.size) this.#carryVersions();
  }

  /** A save has one version per class, so kept objects keep theirs only if no live object needs another. */
  #carryVersions(): void {
    const { document, trail, classes, settings } = this.#capture;
    const prototypes = new Set(
      trail.objects.map((object) => object && (Object.getPrototypeOf(object) as object | null)),
    );
    const live = new Map<string, number>();
    for (const prototype of prototypes) {
      for (const { name, options } of prototype ? classes.info(prototype).chain : []) {
        for (const known of [name, ...(options.aliases ?? [])]) live.set(known, options.version ?? 0);
      }
    }
    for (const versions of this.#versions) {
      for (const name of new Set([
        ...(versions?.keys() ?? []),
        ...(document.versions?.keys() ?? []),
        ...this.#classNames,
      ])) {
        if (name === undefined) continue;
        const saved = versions?.get(name) ?? 0;
        const current = live.get(name) ?? document.versions?.get(name);
        if (current === undefined) {
          if (saved) (document.versions ??= new Map()).set(name, saved);
        } else if (
          saved > current ||
          (saved < current && (this.#classNames.has(name) || this.#classNames.has(undefined)))
        ) {
          const message =
            `Unknown fields may hold ${quote(name)} at version ${saved}, but this save marks it as version ${current}. ` +
            "Record those fields so that they are migrated, or ignore them.";
          settings.log("warn", "version-conflict", message, NOWHERE);
        }
      }
    }
  }

  /**
   * @param nesting In elements, of which a level of `maxDepth` may take two.
   * @param isRaw Whether even JSON must keep which values had a tag, and which had none.
   */
  #node(kept: KeptNode, key: Key, nesting: number, isRaw: boolean): void {
    const capture = this.#capture;
    const { document } = capture;
    const kind: Kind = kept.kind & KIND_BITS;
    const node = document.length;
    if (nesting > 2 * capture.settings.maxDepth + 32)
      capture.settings.exceeded("maxDepth", nesting >> 1, capture.context(key));
    if (kind === Kind.Ref) this.#link(kept.value as KeptLink, key, isRaw);
    else if (hasChildren(kind)) {
      const shape = kind === Kind.Object ? (kept.value as Shape) : undefined;
      if (shape && shape.labels.join() !== "key,value") this.#classNames.add(shape.name);
      capture.count(shape?.wraps ? 0 : kept.children.length * (kept.kind & Mark.Dict ? 3 : 1));
      document.add(kept.kind, 0);
      for (const child of kept.children) this.#node(child, key, nesting + 1, isRaw);
      document.close(node, shape ? document.storeShape(shape) : kept.children.length);
    } else if (isImmediate(kind)) document.add(kept.kind, kept.value as number);
    else
      document.add(kept.kind, isDouble(kind) ? document.storeDouble(kept.value as number) : document.store(kept.value));
    // The target of a reference is at nesting 0, and gets a tag in any case.
    const isUntagged = kind === Kind.List && kept.kind & Mark.Implied && nesting > 0;
    const isExact = isRaw && kind !== Kind.Ref;
    // One item may be an object's one field, labelled "li", so JSON must not make it a list for certain.
    const staysUntagged = isUntagged && (isExact || kept.children.length === 1);
    const name = kept.typeName ?? (staysUntagged ? UNTAGGED : isExact ? statedTag(document, node) : undefined);
    if (name !== undefined) document.setTypeName(node, name);
    if (name !== undefined || kept.kind & Mark.Tagged) (document.keptTags ??= new Set()).add(node);
    if (kept.extra !== undefined) (document.extras ??= new Map()).set(node, kept.extra);
  }

  #link(link: KeptLink, key: Key, isRaw: boolean): void {
    const { target, type } = link;
    const capture = this.#capture;
    const { document } = capture;
    const node = document.length;
    if (!(target instanceof KeptNode)) {
      if (!this.#isTree && !this.#shared?.has(capture.unwrapped(target) as object))
        this.#open.push([document.add(Kind.Null, 0), link]);
      else if (!capture.value(target, type, key, true)) document.add(Kind.Null, 0);
      else if (document.kind(node) === Kind.Ref) this.#noteLive(document.data[node], link);
    } else if (this.#slots.has(target)) document.addRef(this.#slots.get(target) as number);
    else {
      const slot = document.addSlot();
      const { place } = capture;
      this.#slots.set(target, slot);
      document.addRef(slot);
      capture.later(() => {
        capture.place = place;
        document.targets[slot] = document.length;
        this.#node(target, key, 0, isRaw);
      });
    }
    if (target instanceof KeptNode) this.#linked.add(document.data[node]);
  }
}
