// A service refuses a value that names a type which its schemas do not define. These say which types a value may name.
import { type Document, isAbsent, Kind } from "../../../core/document/document";
import { isPlain } from "../../../core/document/tags";
import type { ClassInfo } from "../../../core/model/class-table";
import { type Declared, TypeKind } from "../../../core/model/type";
import { Problem } from "../../../core/report/error";
import { quote } from "../../../core/report/wording";
import type { Catalog } from "./catalog";
import { contractOf, hasContract } from "./contract";
import { hasParts, isDictionary, isList, isOpen, itemType } from "./kinds";
import { definedFor, moduleOf } from "./modules";
import { sameName } from "./names";
import { ownType } from "./own-type";

export const SEND_RAW = "Send a raw value with a type that they define, from readContract(xml, t.raw).";

/** The class that a document names for an instance in a place of some type: its own, or the nearest base it may name. */
export function namedClass(catalog: Catalog, { chain }: ClassInfo, place: Declared): ClassInfo | undefined {
  const defined = definedFor(place);
  const named = chain.find(
    ({ type }) =>
      !contractOf(type).anonymous &&
      (!defined || moduleOf(type) || hasContract(type) || defined.some((one) => one.class === type)),
  );
  return named && catalog.classes.info(named.type.prototype);
}

/**
 * The type that a value other than an instance names in a place of any type. In a generated module, a collection names
 * one of the schemas': the one that .NET would give it, or else the only one with items of just its types, or else the
 * only one that can hold them.
 */
export function typeToName(catalog: Catalog, document: Document, node: number, place: Declared): Declared | Problem {
  const own = ownType(document, node);
  const defined = isOpen(place) && hasParts(own) && catalog.format !== "json" && definedFor(place);
  if (!defined) return own;
  const holding = (exactly: boolean): Declared[] =>
    defined.filter((type) => hasParts(type) && holds(catalog, document, node, type, exactly));
  const titleOf = (type: Declared): string => catalog.nameOf(type).name;
  const possible = holding(false);
  // XmlSerializer spells these names with another capital.
  const usual = possible.filter((type) => titleOf(type).toLowerCase() === titleOf(own).toLowerCase());
  const [first, second] = [usual.slice(0, 1), holding(true), possible].find(({ length }) => length) ?? [];
  if (first && !second) return first;
  const reason = first
    ? `The schemas define both ${quote(titleOf(first))} and ${quote(titleOf(second))}, and this value fits either.`
    : "The schemas define no collection that holds this value.";
  return new Problem("wrong-class", `${reason} ${SEND_RAW}`);
}

/** @param exactly Whether to refuse an item type that is wider than the item's own. */
function holds(catalog: Catalog, document: Document, holder: number, type: Declared, exactly: boolean): boolean {
  const node = document.resolve(holder);
  const kind = document.kind(node);
  if (isOpen(type)) return !exactly;
  if (isAbsent(kind)) return type.nullable;
  const { name, labels = [] } = kind === Kind.Object ? document.shape(node) : { name: undefined };
  if (kind === Kind.Object && !isPlain(name)) {
    const info = catalog.classes.named(name ?? "");
    return !!info && catalog.fits(info, type) && (!exactly || catalog.infoOf(type) === info);
  }
  const own = ownType(document, node);
  const isNamedAlike = (a: Declared, b: Declared): boolean => sameName(catalog.nameOf(a), catalog.nameOf(b));
  const fits = (child: number, part: Declared): boolean => holds(catalog, document, child, part, exactly);
  if (isList(own)) {
    if (!isList(type)) return false;
    return kind === Kind.Block
      ? isNamedAlike(itemType(own), itemType(type))
      : document.children(node).every((child) => fits(child, itemType(type)));
  }
  if (isDictionary(own)) {
    if (!isDictionary(type) || (labels.length && !isNamedAlike(own.key, type.key))) return false;
    return document
      .children(node)
      .every((child) =>
        kind === Kind.Map
          ? fits(child + 1, type.key) && fits(document.ends[child + 1], type.item)
          : fits(child, type.item),
      );
  }
  if (type.kind === TypeKind.Class) return false;
  return (
    isNamedAlike(own, type) || (!exactly && own.kind === TypeKind.Int && type.kind === TypeKind.Number && !type.dotnet)
  );
}
