import { hasChildren, isDouble, isImmediate, Kind } from "../document/document";
import type { Key } from "../report/trail";
import { type Declared, TypeKind, UNTYPED } from "../model/type";
import { KEEP } from "../walk/keep";
import { type KeptLink, KeptNode, RawValue, setKept } from "../walk/kept";
import type { Input } from "./input";

/** What a slot was read as, by the first place that held it. */
export class Built {
  /** `KEEP` until the object exists. */
  value: unknown = KEEP;
  isContainer = false;

  constructor(
    readonly type: Declared,
    readonly shared: boolean,
    readonly place: number,
    readonly key: Key,
  ) {}
}

/**
 * Lifts unread fields out of the document for `keepUnknown` classes. It runs after everything known is
 * read, since only then is it clear which references lead to live objects.
 */
export class KeptReader {
  readonly #pending: [place: number, key: Key, node: number, kept: KeptNode][] = [];
  readonly #restore: Input;
  readonly #built: readonly (Built | undefined)[];
  readonly #targets = new Map<number, KeptNode>();

  constructor(restore: Input, built: readonly (Built | undefined)[]) {
    this.#built = built;
    this.#restore = restore;
  }

  /** Gives an object the fields that it did not read. */
  keep(object: object, fields: [label: string, node: number][]): void {
    const kept = new Map(fields.map(([label, node]) => [label, this.#later(node, label)]));
    setKept(object, { fields: kept, versions: this.#restore.document.versions });
  }

  raw(node: number, key: Key): RawValue {
    return new RawValue(this.#later(node, key), this.#restore.document.versions);
  }

  #later(node: number, key: Key): KeptNode {
    const kept = new KeptNode();
    this.#pending.push([this.#restore.place, key, node, kept]);
    return kept;
  }

  finish(): void {
    const restore = this.#restore;
    // A Map's iterator also visits what is added meanwhile, so chains take no stack.
    const targets = this.#targets.entries();
    let done = 0;
    for (const [place, key, node, kept] of this.#pending) {
      restore.place = place;
      this.#lift(node, key, kept);
      for (; done < this.#targets.size; done++) {
        const [slot, target] = targets.next().value as [number, KeptNode];
        this.#lift(restore.document.targets[slot], key, target);
      }
    }
  }

  #lift(node: number, label: Key, kept = new KeptNode()): KeptNode {
    const { document } = this.#restore;
    const kind = document.kind(node);
    if (kind === Kind.Invalid) {
      this.#restore.refuse(document.problem(node), label, node);
      return kept;
    }
    kept.kind = document.kinds[node];
    kept.typeName = document.typeNames?.get(node);
    kept.extra = document.extras?.get(node);
    if (kind === Kind.Ref) kept.value = this.#link(document.data[node]);
    else if (isImmediate(kind)) kept.value = document.data[node];
    else if (isDouble(kind)) kept.value = document.number(node);
    else if (!hasChildren(kind) || kind === Kind.Object) kept.value = document.values[document.data[node]];
    if (kind !== Kind.Ref) kept.children = document.children(node).map((child) => this.#lift(child, label));
    return kept;
  }

  #link(slot: number): KeptLink {
    const live = this.#built[slot];
    if (live && typeof live.value === "object" && live.value !== null) {
      return { target: live.value, type: live.type.kind === TypeKind.Class ? UNTYPED : live.type, rank: live.place };
    }
    let target = this.#targets.get(slot);
    if (!target) this.#targets.set(slot, (target = new KeptNode()));
    return { target, type: UNTYPED, rank: 0 };
  }
}
