// Text must give a field the kind of primitive that it starts with, since a slip in an edited file is to be an error.
// Where one save shows that a field holds two kinds, tags say that this is meant.
import { type Document, Kind, Mark } from "../core/document/document";
import type { Shape } from "../core/document/shape";
import { isPlain } from "../core/document/tags";

/** A bit for each kind of primitive, by `Kind`. */
const BITS = new Uint8Array(Mark.Implied);
BITS[Kind.Bool] = 1;
BITS[Kind.Int] = BITS[Kind.Double] = 2;
BITS[Kind.String] = 4;
BITS[Kind.BigInt] = 8;

/** One field of a class, with a bit for each kind that it holds. */
interface Field {
  kinds: number;
}

/** The numbers, strings and booleans in the fields that have no type and hold more than one kind of primitive. */
export function inFieldsOfTwoKinds(document: Document): number[] {
  const fields = new Fields(document);
  let isAnyMixed = false;
  fields.each((field, _, bit) => (isAnyMixed = isMixed((field.kinds |= bit)) || isAnyMixed));
  const nodes: number[] = [];
  // A bigint has its tag anyway.
  if (isAnyMixed)
    fields.each((field, node, bit) => isMixed(field.kinds) && bit !== BITS[Kind.BigInt] && nodes.push(node));
  return nodes;
}

function isMixed(bits: number): boolean {
  return (bits & (bits - 1)) !== 0;
}

class Fields {
  readonly #document: Document;
  /** By class name and label, since the objects of one class may have many shapes. */
  readonly #byClass = new Map<string | undefined, Map<string | undefined, Field>>();
  /** By the `data` of an object's node. */
  readonly #byShape = new Map<number, Field[]>();

  constructor(document: Document) {
    this.#document = document;
  }

  /** Visits each primitive that may lie in a field with no type. */
  each(visit: (field: Field, node: number, bit: number) => unknown): void {
    const document = this.#document;
    const { kinds, ends, length, offsets, keptTags } = document;
    for (let node = 0; node < length; node++) {
      if (document.kind(node) !== Kind.Object) continue;
      const { name } = document.shape(node);
      if (isPlain(name)) continue;
      let fields: Field[] | undefined;
      for (let child = node + 1, index = 0; child < ends[node]; child = ends[child], index++) {
        const bit = BITS[document.kind(child)];
        if (bit === 0 || kinds[child] & Mark.Implied) continue;
        // A tag that capture gave means `t.any`. With no tag and no class name, this may be any object's field.
        if (kinds[child] & Mark.Tagged ? offsets || keptTags?.has(child) : name !== undefined)
          visit((fields ??= this.#of(node))[index], child, bit);
      }
    }
  }

  #of(node: number): Field[] {
    const document = this.#document;
    let fields = this.#byShape.get(document.data[node]);
    if (!fields) this.#byShape.set(document.data[node], (fields = this.#match(document.shape(node))));
    return fields;
  }

  #match({ name, labels, wraps }: Shape): Field[] {
    const known = this.#byClass.get(name) ?? new Map<string | undefined, Field>();
    this.#byClass.set(name, known);
    return (wraps ? [undefined] : labels).map((label) => {
      if (!known.has(label)) known.set(label, { kinds: 0 });
      return known.get(label) as Field;
    });
  }
}
