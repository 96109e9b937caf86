// What the importer offers to the code that describes a WSDL's services.
import type { Context } from "../../../core/report/error";
import type { QName } from "../model/names";
import type { ParsedXml } from "../read/parse-xml";
import type { Declaration } from "./definitions";

export interface GeneratedModule {
  /** Every input, or file that one points at, whose root is `wsdl:definitions`. */
  readonly wsdls: readonly ParsedXml[];
  /** A global element; `undefined` if no schema has it, or its type. */
  element(name: QName): ElementCode | undefined;
  /** The same element as its schema declares it. */
  declarationOf(name: QName): Declaration | undefined;
  /** An element that need not be in any schema. Its class is written if that is not done. */
  codeOf(element: Declaration): ElementCode;
  /** The type itself or one that it is made of, if no schema has that. */
  lacking(type: QName): QName | undefined;
  /** Whether .NET has a type as a struct. */
  isValue(type: QName): boolean;
  /** Takes a free top-level identifier. */
  identifier(wanted: string): string;
  /** Imports a name, which may start with `type`, and gives its local one. */
  import(from: string, name: string): string;
  /** Adds code after all classes and constants. */
  append(code: string): void;
  warn(message: string, context: Context): void;
}

export interface ElementCode {
  readonly name: QName;
  /** The expression of its type, and the TypeScript type of its value. They allow null if it is nillable. */
  readonly t: string;
  readonly ts: string;
  /** Its class and that one's members, inherited ones first, if it has a generated class. */
  readonly className: string | undefined;
  readonly members: readonly MemberCode[] | undefined;
  /** Whether the type is the element's own, as that of an operation's wrapper is. */
  readonly anonymous: boolean;
}

export interface MemberCode {
  /** The property. */
  readonly key: string;
  readonly ts: string;
  readonly required: boolean;
  readonly as: "element" | "attribute" | "text" | "any" | "items";
  /** Its name in XML, if it is one element or a run of them. */
  readonly element: string | undefined;
  /** Whether .NET has it as a struct. */
  readonly isValue: boolean;
}
