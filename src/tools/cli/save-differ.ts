import { blockClass, isBytes } from "../../core/document/block";
import { type Document, holdsText, isAbsent, isScalar, Kind, Mark } from "../../core/document/document";
import * as spelling from "../../core/document/spelling";
import { isPlain, spell } from "../../core/document/tags";
import { Differ, type Part } from "../../inspect/diff";
import { entryOf, stepOf, summary } from "../../inspect/nodes";
import { primitiveOf } from "../../core/restore/scalars";

/**
 * Compares two decoded saves. Formats leave out what a declared type implies, so one side may say less
 * than the other: `5` in XML may be a number, and an untagged list a Set. Such values count as equal
 * wherever they would read to the same.
 */
export class SaveDiffer extends Differ {
  protected override identify(document: Document, node: number): string | undefined {
    node = document.resolve(node);
    while (document.wraps(node)) node++;
    const kind = document.kind(node);
    return isScalar(kind) && !isAbsent(kind) ? spell(document, node) : undefined;
  }

  protected override sameLeaf(a: number, b: number): boolean {
    const { before, after } = this;
    if (before.kind(a) === Kind.Text && after.kind(b) === Kind.Text) return before.text(a) === after.text(b);
    return super.sameLeaf(a, b) || readsAs(before, a, after, b) || readsAs(after, b, before, a);
  }

  protected override compare(a: number, b: number, place: number): void {
    const { before, after } = this;
    const [left, right] = [nameOf(before, a), nameOf(after, b)];
    if (left !== undefined && right !== undefined && left !== right) return super.compare(a, b, place);
    if (before.wraps(a) || after.wraps(b)) {
      const [innerA, innerB] = [before.wraps(a) ? a + 1 : a, after.wraps(b) ? b + 1 : b];
      if (before.kind(innerA) === Kind.Ref || after.kind(innerB) === Kind.Ref)
        return this.pair(innerA, innerB, place, undefined);
      // The outer name may sit on the inner value's fields in XML, so it is not compared again.
      if (
        before.wraps(a) === after.wraps(b) ||
        before.kind(innerA) !== Kind.Object ||
        after.kind(innerB) !== Kind.Object
      ) {
        return this.compare(innerA, innerB, place);
      }
      return before.wraps(innerA) || after.wraps(innerB)
        ? this.compare(innerA, innerB, place)
        : this.#compareAs(Kind.Object, innerA, innerB, place);
    }

    const kinds = [before.kind(a), after.kind(b)];
    const kind = Math.max(...kinds) as Kind;
    if (isScalar(kind)) return super.compare(a, b, place);
    if (kinds.includes(Kind.Block)) {
      const { type } = kinds[0] === Kind.Block ? before.block(a) : after.block(b);
      const [mine, theirs] = [elementsOf(before, a, type), elementsOf(after, b, type)];
      return mine && theirs ? this.compareElements(mine, theirs, place) : super.compare(a, b, place);
    }
    if (couldBe(before, a, kind) && couldBe(after, b, kind)) this.#compareAs(kind, a, b, place);
    else this.report(place, undefined, summary(before, a), summary(after, b));
  }

  #compareAs(kind: Kind, a: number, b: number, place: number): void {
    const sides = [
      [this.before, a],
      [this.after, b],
    ] as const;
    if (kind === Kind.List && sides.every(([document, node]) => isEntryList(document, node))) kind = Kind.Map;
    const [left, right] = sides.map(([document, node]) => {
      if (kind !== Kind.Object || document.kind(node) === Kind.Object) return this.partsOf(document, node, kind);
      if (isEntryList(document, node)) return this.partsOf(document, node, Kind.Map);
      return document.children(node).map((child): Part => ({ id: "key li", key: "li", node: child }));
    });
    this.compareParts(
      left,
      right,
      place,
      kind !== Kind.Object || sides.some(([document, node]) => isPlain(nameOf(document, node))),
    );
  }
}

function nameOf(document: Document, node: number): string | undefined {
  return document.kind(node) === Kind.Object ? document.shape(node).name : undefined;
}

/** Whether a list is, by all signs, a map whose keys are distinct primitives. */
function isEntryList(document: Document, node: number): boolean {
  const keys = document.children(node).map((child) => {
    const entry = entryOf(document, child);
    return entry && stepOf(document, entry[0]);
  });
  return !keys.includes(undefined) && new Set(keys.map(String)).size === keys.length;
}

function couldBe(document: Document, node: number, kind: Kind): boolean {
  const own = document.kind(node);
  if (own === kind) return true;
  if (own === Kind.Text) return spelling.isBlank(document.text(node));
  // A shared t.dict is tagged as a dictionary in XML.
  if (own === Kind.Map) return kind === Kind.Object && document.typeNames?.has(node) === true;
  return own === Kind.List && document.has(node, Mark.Implied);
}

/** Whether a node that says less would read to the value of one that says more. */
function readsAs(vague: Document, node: number, exact: Document, other: number): boolean {
  const kind = exact.kind(other);
  if (kind === Kind.Float && typeof primitiveOf(vague, node) === "number")
    return Object.is(Math.fround(vague.number(node)), exact.number(other));
  if (vague.kind(node) !== Kind.Text || isAbsent(kind)) return false;
  const text = vague.text(node);
  if (kind === Kind.Bool) return spelling.parseBool(text) === primitiveOf(exact, other);
  if (kind === Kind.Date) return Object.is(spelling.parseDate(text), exact.number(other));
  if (holdsText(kind)) return text === spell(exact, other);
  const value = spelling.parseNumber(text);
  return typeof value === "number" && Object.is(kind === Kind.Float ? Math.fround(value) : value, exact.number(other));
}

/** The elements that a node would give a block of this type; `undefined` if it cannot be one. */
function elementsOf(document: Document, node: number, type: string): ArrayLike<unknown> | undefined {
  const kind = document.kind(node);
  if (kind === Kind.Block) return document.block(node).type === type ? document.block(node).items : undefined;
  if (kind === Kind.Text) {
    const bytes =
      isBytes(type) || spelling.isBlank(document.text(node)) ? spelling.parseBytes(document.text(node)) : undefined;
    return bytes instanceof Uint8Array ? bytes : undefined;
  }
  const tag = document.typeNames?.get(node);
  if (kind !== Kind.List || !blockClass(type) || (tag?.startsWith("js:") && tag !== `js:${type}`)) return undefined;
  return document.children(node).map((child) => {
    const value = primitiveOf(document, child);
    const number =
      typeof value !== "string"
        ? value
        : type.startsWith("Big")
          ? spelling.parseBigInt(value)
          : spelling.parseNumber(value);
    if (typeof number === "object") return value;
    return type === "Float32Array" && typeof number === "number" ? Math.fround(number) : number;
  });
}
