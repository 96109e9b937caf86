// The shapes that a type can have in a contract.
import { isBytes } from "../../../core/document/block";
import { argumentsOf } from "../../../core/model/dotnet-names";
import { type Declared, INT, TypeKind } from "../../../core/model/type";
import { isAllText } from "../../../core/model/type-names";
import { isNamedByteArray } from "./named";
import { ELEMENTS, primitiveNamed } from "./primitives";

export function isDictionary({ kind }: Declared): boolean {
  return kind === TypeKind.Map || kind === TypeKind.Dict;
}

/** Whether .NET has it as `byte[]`. */
export function isByteArray(type: Declared): boolean {
  if (type.kind === TypeKind.Array) return isNamedByteArray(type);
  const listed = argumentsOf(type.dotnet).length > 0 && !isNamedByteArray(type);
  return type.kind === TypeKind.Block && isBytes(type.block) && !(listed && type.block === "Uint8Array");
}

export function isList(type: Declared): boolean {
  const { kind } = type;
  return (kind === TypeKind.Array || kind === TypeKind.Set || kind === TypeKind.Block) && !isByteArray(type);
}

/** Whether its values are elements inside its own, with no class to name them. */
export function hasParts(type: Declared): boolean {
  return isList(type) || isDictionary(type) || type.kind === TypeKind.Tuple;
}

/** Whether a place of this type may hold anything, so that its value must name its own. */
export function isOpen(type: Declared): boolean {
  const { kind } = type;
  return kind === TypeKind.Untyped || kind === TypeKind.Any || (kind === TypeKind.OneOf && !isAllText(type));
}

/** The type of a list's items. */
export function itemType(type: Declared): Declared {
  if (type.kind !== TypeKind.Block) return type.item;
  const own = primitiveNamed(ELEMENTS.get(type.block) ?? "unsignedByte") ?? INT;
  const [named] = argumentsOf(type.dotnet);
  return named === undefined ? own : own.named(named);
}
