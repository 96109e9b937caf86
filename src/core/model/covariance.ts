// In C#, a field of the type `Animal[]` may hold a `Dog[]`. Dec then states the array's class, and none for its items.
import { keywordOf } from "../document/tags";
import type { ClassTable } from "./class-table";
import { argumentsOf, bare } from "./dotnet-names";
import { type Declared, isOpen, STRING, TypeKind } from "./type";

/** The type of the items in a collection of the class `name`, if that can stand in for an array or set type's own. */
export function itemOfSubtype(name: string, { kind, item }: Declared, classes: ClassTable): Declared | undefined {
  if (kind !== TypeKind.Array && kind !== TypeKind.Set) return undefined;
  const [saved = "object"] = argumentsOf(name);
  const keyword = keywordOf(bare(saved));
  // C# allows this of references alone: an `int[]` is no `object[]`.
  if (keyword !== undefined && keyword !== "string") return undefined;
  if (item.kind === TypeKind.Raw) return item;
  const info = classes.named(saved);
  const fits = isOpen(item) || (info && item.kind === TypeKind.Class && classes.extends(info, item.class));
  return fits ? (keyword ? STRING : info?.declared)?.widened(item.nullable, item.optional) : undefined;
}
