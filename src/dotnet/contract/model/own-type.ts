import { type Document, Kind } from "../../../core/document/document";
import { Form } from "../../../core/model/built-ins";
import * as types from "../../../core/model/type";
import { builtInType, type Declared } from "../../../core/model/type";
import { ANY_LIST, ANY_MAP } from "./primitives";

/** The type that a node shows by itself, other than a class. */
export function ownType(document: Document, node: number): Declared {
  switch (document.kind(node)) {
    case Kind.Bool:
      return types.BOOLEAN;
    case Kind.Int:
      return types.INT;
    case Kind.Double:
      return types.NUMBER;
    case Kind.Float:
      return types.FLOAT;
    case Kind.Date:
      return types.DATE;
    case Kind.BigInt: {
      const value = BigInt(document.text(node));
      return BigInt.asIntN(64, value) === value ? types.LONG : types.BIGINT;
    }
    case Kind.RegExp:
      return types.REGEXP;
    case Kind.ClassName:
      return types.CLASS_REF;
    case Kind.Block:
      return builtInType(Form.Block, document.block(node).type);
    case Kind.List:
      return ANY_LIST;
    case Kind.Set:
      return builtInType(Form.Set);
    case Kind.Map:
      return ANY_MAP;
    case Kind.Object:
      return builtInType(Form.Plain);
    default:
      return types.STRING;
  }
}
