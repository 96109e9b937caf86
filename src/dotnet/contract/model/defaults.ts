import { type Declared, isOpen, TypeKind } from "../../../core/model/type";
import { namedPrimitive } from "./named";

/**
 * The value that `emitDefault: false` leaves out, and that a missing member therefore stands for. .NET
 * runs no initialisers, so it is not the field's initial value. `undefined` if the type has none.
 */
export function defaultOf(type: Declared, initial: unknown): unknown {
  // A field with no type allows null whatever it holds, but one that starts as a number is a .NET value type.
  const untypedValue = type.nullable && type.optional && ["number", "boolean", "bigint"].includes(typeof initial);
  if (type.nullable && !(untypedValue && !isOpen(type))) return null;
  if (type.optional && !untypedValue) return undefined;
  switch (type.kind) {
    case TypeKind.Number:
    case TypeKind.Int:
    case TypeKind.Float:
      return 0;
    case TypeKind.Enum:
      return type.enum.numeric ? 0 : undefined;
    case TypeKind.Boolean:
      return false;
    case TypeKind.BigInt:
    case TypeKind.Long:
      return 0n;
    case TypeKind.String:
      return namedPrimitive(type)?.zero;
    case TypeKind.Decimal:
      return "0";
    case TypeKind.Guid:
      return "00000000-0000-0000-0000-000000000000";
    default:
      return undefined;
  }
}
