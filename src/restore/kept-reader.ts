import { Kind } from "../document/document";
import { TypeKind, UNTYPED } from "../model/type";
import { type KeptLink, KeptNode, linked, setKept } from "../walk/kept";
import type { Restore } from "./restore";

interface Holder {
  readonly object: object;
  readonly place: number;
  readonly fields: [label: string, node: number][];
}

/**
 * Lifts unread fields out of the document for `keepUnknown` classes. It runs after everything known is
 * read, since only then is it clear which references lead to live objects.
 */
export class KeptReader {
  readonly holders: Holder[] = [];
  readonly #restore: Restore;
  readonly #targets = new Map<number, KeptNode>();

  constructor(restore: Restore) {
    this.#restore = restore;
  }

  finish(): void {
    const restore = this.#restore;
    const { document } = restore;
    // A Map's iterator also visits what is added meanwhile, so chains take no stack.
    const pending = this.#targets.entries();
    let done = 0;
    for (const { object, place, fields } of this.holders) {
      restore.place = place;
      const kept = new Map(fields.map(([label, node]) => [label, this.#lift(node, label)]));
      setKept(object, { fields: kept, versions: document.versions });
      for (; done < this.#targets.size; done++) {
        const [slot, target] = pending.next().value as [number, KeptNode];
        this.#lift(document.targets[slot], fields[0][0], target);
      }
    }
  }

  #lift(node: number, label: string, kept = new KeptNode()): KeptNode {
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
    else if (kind <= Kind.Int) kept.value = document.data[node];
    else if (kind <= Kind.Date) kept.value = document.number(node);
    else if (kind < Kind.List || kind === Kind.Object) kept.value = document.values[document.data[node]];
    if (kind !== Kind.Ref) kept.children = document.children(node).map((child) => this.#lift(child, label));
    return kept;
  }

  #link(slot: number): KeptLink {
    const live = this.#restore.built[slot];
    if (live && typeof live.value === "object" && live.value !== null) {
      if (!live.shared) (linked.objects ??= new WeakSet()).add(live.value);
      return { target: live.value, type: live.type.kind === TypeKind.Class ? UNTYPED : live.type };
    }
    let target = this.#targets.get(slot);
    if (!target) this.#targets.set(slot, (target = new KeptNode()));
    return { target, type: UNTYPED };
  }
}
