// A service refuses a value that names a type which its schemas do not define. These say which types a value may name.
import { type Document, isAbsent, Kind } from "../../../core/document/document";
import { isPlain } from "../../../core/document/tags";
import type { ClassInfo } from "../../../core/model/class-table";
import { type Class, type Declared, TypeKind } from "../../../core/model/type";
import { Problem } from "../../../core/report/error";
import { quote } from "../../../core/report/wording";
import type { Catalog } from "./catalog";
import { contractOf } from "./contract";
import { hasParts, isDictionary, isList, isOpen, itemType } from "./kinds";
import { moduleOf, type Scope, typesIn } from "./modules";
import { clark, sameName } from "./names";
import { ownType } from "./own-type";

export const SEND_RAW = "Send a raw value with a type that they define, from readContract(xml, t.raw).";

/** The class to send an instance as: its own, or the nearest base that the place declares or a document may name. */
export function namedClass(catalog: Catalog, info: ClassInfo, place: Declared, scope: Scope): ClassInfo | undefined {
  // A built-in class, such as URL, has no registration and so is not in its own chain.
  const named = [info, ...info.chain].find(
    ({ type }) => type === place.class || (!contractOf(type).anonymous && isDefined(catalog, type, place, scope)),
  );
  return named && catalog.classes.info(named.type.prototype);
}

function isDefined(catalog: Catalog, type: Class, place: Declared, scope: Scope): boolean {
  const isGenerated = (one: Class): boolean => scope.some((module) => module === moduleOf(one));
  if (!scope.length || isGenerated(type) || typesIn(scope).some((one) => one.class === type)) return true;
  if (!moduleOf(type)) return (contractOf(type).name ?? contractOf(type).namespace) !== undefined;
  // Another module's class fits a declared one only if its schema extends that one's.
  if (!isOpen(place)) return true;
  const name = catalog.className(catalog.classes.info(type.prototype));
  return catalog
    .classesNamed(name.name)
    .some(
      (twin) => isGenerated(twin.type) && !contractOf(twin.type).anonymous && sameName(catalog.className(twin), name),
    );
}

/**
 * The type that a value other than an instance names in a place of any type. In a generated module, a collection names
 * one of the schemas': the one that .NET would give it, or else the only one with items of just its types, or else the
 * only one that can hold them.
 */
export function typeToName(catalog: Catalog, document: Document, node: number, scope: Scope): Declared | Problem {
  const own = ownType(document, node);
  if (!scope.length || !hasParts(own) || catalog.format === "json") return own;
  // Two modules may both have a collection.
  const defined = new Map(
    typesIn(scope)
      .filter(hasParts)
      .map((type) => [clark(catalog.nameOf(type)), type]),
  );
  const holding = (exactly: boolean): Declared[] =>
    [...defined.values()].filter((type) => holds(catalog, document, node, type, exactly));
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
  // An item of another kind than its declared one, such as a set for a list, would name its own type.
  const fits = (child: number, part: Declared): boolean =>
    (!hasParts(part) ||
      isAbsent(document.kind(child)) ||
      ownType(document, document.resolve(child)).kind === part.kind) &&
    holds(catalog, document, child, part, exactly);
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
