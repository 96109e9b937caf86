import { Kind, KIND_BITS } from "../document/document";
import { isContainer, isObject } from "../model/built-ins";
import type { Key } from "../report/trail";
import { contentsOf } from "../walk/contents";
import { KEEP } from "../walk/keep";
import { type Kept, type KeptLink, KeptNode, RawValue } from "../walk/kept";
import { SHARED } from "../walk/modifiers";
import { peek } from "../walk/peek";
import type { Entry, Reading } from "../walk/reading";

type Copier = Reading<unknown> & { twinOf(original: unknown): Entry | undefined };

/** A copied node whose link still leads into the original. */
interface Loose {
  readonly node: KeptNode;
  readonly place: number;
  readonly key: Key;
}

/**
 * Copies raw values and the unknown fields of `keepUnknown` classes. As in restore, their links are
 * followed last, so that they change nothing about how the known fields are read.
 */
export class KeptCopier {
  readonly #walk: Copier;
  readonly #nodes = new Map<KeptNode, KeptNode>();
  #loose: Loose[] = [];
  /** The first place of each object on the trail, and the copies of the unshared ones that have been looked up. */
  readonly #places = new Map<unknown, number>();
  #indexed = 0;
  readonly #parts = new Map<unknown, unknown>();

  constructor(walk: Copier) {
    this.#walk = walk;
  }

  copy({ fields, versions }: Kept): Kept {
    return { fields: new Map([...fields].map(([label, node]) => [label, this.#node(node, label)])), versions };
  }

  raw({ node, versions }: RawValue, key: Key): RawValue {
    return new RawValue(this.#node(node, key), versions);
  }

  /** @param drain Completes the objects that only kept data leads to. They may have kept data of their own. */
  finish(drain: () => void): void {
    while (this.#loose.length) {
      const live: Loose[] = [];
      for (const loose of this.#loose) {
        if (linkOf(loose).target instanceof KeptNode) this.#linkToKept(loose);
        else live.push(loose);
      }
      this.#loose = [];
      // An owner goes before its parts, or a part would be copied once alone and once with it.
      for (const loose of live.sort((a, b) => linkOf(a).rank - linkOf(b).rank)) {
        this.#linkToLive(loose);
        drain();
      }
    }
  }

  #node(node: KeptNode, key: Key, copy = new KeptNode()): KeptNode {
    Object.assign(copy, node).children = node.children.map((child) => this.#node(child, key));
    if ((node.kind & KIND_BITS) === Kind.Ref) this.#loose.push({ node: copy, place: this.#walk.place, key });
    return copy;
  }

  #linkToKept(loose: Loose): void {
    const original = linkOf(loose).target as KeptNode;
    let target = this.#nodes.get(original);
    if (!target) {
      this.#walk.place = loose.place;
      this.#nodes.set(original, (target = this.#node(original, loose.key)));
    }
    loose.node.value = { ...linkOf(loose), target };
  }

  #linkToLive(loose: Loose): void {
    const walk = this.#walk;
    const link = linkOf(loose);
    let target = this.#copyOf(walk.unwrapped(link.target));
    if (target === undefined) {
      walk.place = loose.place;
      walk.settle((target = walk.value(link.target, link.type, undefined, loose.key, SHARED)), undefined);
    }
    if (target === KEEP) Object.assign(loose.node, new KeptNode());
    else loose.node.value = { ...link, target };
  }

  /** The copy of an object that the walk has met. Only shared ones are in a map: the others are found from their owners. */
  #copyOf(original: unknown): unknown {
    const { trail } = this.#walk;
    const known = this.#walk.twinOf(original)?.value ?? this.#parts.get(original);
    if (known !== undefined) return known;
    for (; this.#indexed < trail.length; this.#indexed++) this.#places.set(trail.objects[this.#indexed], this.#indexed);
    let place = this.#places.get(original);
    if (place === undefined) return undefined;
    do place = trail.parents[place];
    while (trail.objects[place] === undefined);
    const owner = trail.objects[place] as object;
    const copy = this.#copyOf(owner);
    const copies = isObject(copy) ? this.#partsOf(copy) : [];
    this.#partsOf(owner).forEach((part, index) => {
      if (isObject(part)) this.#parts.set(this.#walk.unwrapped(part), copies[index]);
    });
    return this.#parts.get(original);
  }

  #partsOf(object: object): unknown[] {
    const { form } = this.#walk.classes.of(object);
    return isContainer(form) ? contentsOf(object, form) : peek(this.#walk, object).frame.written();
  }
}

function linkOf({ node }: Loose): KeptLink {
  return node.value as KeptLink;
}
