// The names and namespaces that .NET gives to types.
import { md5 } from "@noble/hashes/legacy";
import { toBase64 } from "../../../core/document/base64";
import { encodeUtf8 } from "../../../core/document/utf8";
import { toName } from "../../../formats/xml/escape";

export const XS = "http://www.w3.org/2001/XMLSchema";
export const XML = "http://www.w3.org/XML/1998/namespace";
export const XSI = "http://www.w3.org/2001/XMLSchema-instance";
export const Z = "http://schemas.microsoft.com/2003/10/Serialization/";
export const ARRAYS = `${Z}Arrays`;
/** A contract's default namespace is this and its CLR namespace. */
export const DC = "http://schemas.datacontract.org/2004/07/";
export const SYSTEM = `${DC}System`;
/** Where XmlSerializer has its `guid`. */
export const WSDL_TYPES = "http://microsoft.com/wsdl/types/";

export interface QName {
  readonly name: string;
  readonly namespace: string;
}

export function sameName(a: QName, b: QName): boolean {
  return a.name === b.name && a.namespace === b.namespace;
}

/** `{namespace}name`, for keys and messages. */
export function clark({ name, namespace }: QName): string {
  return namespace ? `{${namespace}}${name}` : name;
}

export function fromClark(text: string): QName {
  const end = text.startsWith("{") ? text.lastIndexOf("}") : -1;
  return { name: text.slice(end + 1), namespace: text.slice(1, Math.max(end, 1)) };
}

export function describeNamespace(namespace: string): string {
  return namespace ? `the namespace ${JSON.stringify(namespace)}` : "no namespace";
}

/** A name that is valid in XML stays as it is, even if it looks escaped. */
export function wireName(label: string): string {
  const escaped = toName(label);
  return escaped.replaceAll("_x005F_", "_") === label ? label : escaped;
}

function isBuiltIn({ namespace }: QName): boolean {
  return namespace === XS || namespace === Z;
}

/** `KeyValueOfstringPlace7j7Y46DE`: unless all the arguments are built in, a hash of their namespaces follows. */
export function genericName(base: string, parts: readonly QName[]): string {
  const name = `${base}Of${parts.map((part) => part.name).join("")}`;
  if (parts.every(isBuiltIn)) return name;
  const digest = md5(encodeUtf8(` ${parts.length}${parts.map((part) => ` ${part.namespace}`).join("")}`));
  return name + toBase64(digest.subarray(0, 6)).replaceAll("/", "_S").replaceAll("+", "_P");
}

export function nullableName(inner: QName): QName {
  return { name: genericName("Nullable", [inner]), namespace: SYSTEM };
}

/** A collection's own name, and that of its item elements. */
export interface CollectionNames {
  readonly type: QName;
  readonly item: QName;
}

/** @param argument The item as a generic argument, which differs from `item` for a nullable value. */
export function listNames(item: QName, argument: QName): CollectionNames {
  const namespace = isBuiltIn(argument) ? ARRAYS : argument.namespace;
  return { type: { name: `ArrayOf${argument.name}`, namespace }, item: { name: item.name, namespace } };
}

export function dictionaryNames(key: QName, value: QName): CollectionNames {
  const entry = { name: genericName("KeyValue", [key, value]), namespace: ARRAYS };
  return listNames(entry, entry);
}

export const ANY_TYPE: QName = { name: "anyType", namespace: XS };

export const TYPE_HINT = "__type";

/** `Circle:#Sample.Model`. The default namespace's start shortens to `#`, so one that starts with it is escaped. */
export function typeHint({ name, namespace }: QName): string {
  if (namespace.startsWith(DC)) return `${name}:#${namespace.slice(DC.length)}`;
  return namespace ? `${name}:${namespace.replace(/^[#\\]/, "\\$&")}` : name;
}

export function parseTypeHint(hint: string): QName {
  const colon = hint.indexOf(":");
  if (colon < 0) return { name: hint, namespace: "" };
  return {
    name: hint.slice(0, colon),
    namespace: hint.slice(colon + 1).replace(/^#|^\\/, (mark) => (mark === "#" ? DC : "")),
  };
}
