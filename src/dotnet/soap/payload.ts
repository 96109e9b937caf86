// The body of a message, between its elements and an operation's arguments or result.
import { clark, type QName, sameName } from "../contract/model/names";
import type { XmlElement } from "../contract/model/xml-tree";
import { declared, TypeKind } from "../../core/model/type";
import { misuse } from "../../core/report/error";
import { describe, quote } from "../../core/report/wording";
import type { Settings } from "../../core/walk/settings";
import { readElement, writeElement } from "./elements";
import type { Envelope } from "./envelope";
import { checkKeys, own, type Values } from "./keys";
import { isWrapper, standardized } from "./rpc";
import type { GlobalElement, Message } from "./service";

function elementsOf({ body, parts = {} }: Message): GlobalElement[] {
  return body ? [body] : Object.values(parts);
}

/** Whether a body starts as this message does. */
export function startsAs(message: Message, { body }: Envelope): boolean {
  const [expected] = elementsOf(message);
  const [found] = body.children;
  return expected && found ? sameName(expected, found) || isWrapper(message, found) : !expected && !found;
}

export function describeElement(name: QName | undefined): string {
  return name
    ? `the element ${quote(name.name)} in ${name.namespace ? quote(name.namespace) : "no namespace"}`
    : "an empty body";
}

function membersOf(given: unknown, what: string): Values {
  if (given === undefined) return {};
  if (typeof given === "object" && given && !Array.isArray(given)) return given as Values;
  return misuse(`Expected the members of ${what} as one object, found ${describe(given)}.`);
}

/** An instance of the element's class, with the given members. The others keep their initial values. */
function instanceWith(given: unknown, element: GlobalElement): unknown {
  const Class = declared(element.type).class as new () => Values;
  if (given instanceof Class) return given;
  const members = Object.entries(membersOf(given, element.name));
  const instance = new Class();
  checkKeys(
    members.map(([key]) => key),
    Object.keys(instance),
    `a member of ${element.name}`,
  );
  return Object.assign(instance, Object.fromEntries(members.filter(([, value]) => value !== undefined)));
}

/** @param value A request's members, or a result. */
export function writePayload(message: Message, value: unknown, settings: Settings): XmlElement[] {
  const { body, parts, result, nullAs } = message;
  if (parts) {
    const members = membersOf(value, "the message");
    checkKeys(Object.keys(members), Object.keys(parts), "a part of the message");
    return Object.entries(parts).map(([key, part]) => {
      const member = own(members, key);
      return writeElement(member === undefined && declared(part.type).nullable ? null : member, part, settings);
    });
  }
  if (!body) return [];
  if (result === null || (value === null && nullAs === "absent")) value = {};
  else if (result !== undefined) value = { [result]: value };
  const takesMembers = declared(body.type).kind === TypeKind.Class && value !== null;
  return [writeElement(takesMembers ? instanceWith(value, body) : value, body, settings)];
}

export function readPayload(message: Message, { body, locate }: Envelope, settings: Settings): unknown {
  const unread = new Set(body.children.map((child) => standardized(message, child)));
  const read = (element: GlobalElement): unknown => {
    const root = [...unread].find((child) => sameName(child, element));
    if (!root) {
      const [other] = unread;
      const problem = `Expected ${describeElement(element)}, found ${other || !body.children.length ? describeElement(other) : "no more"}.`;
      const remedy = "Check the address, and that both sides have the same WSDL.";
      return settings.fatal("wrong-class", `${problem} ${remedy}`, locate((other ?? body).offset));
    }
    unread.delete(root);
    return readElement({ root, locate }, element, settings);
  };

  const value = message.parts
    ? Object.fromEntries(Object.entries(message.parts).map(([key, part]) => [key, read(part)]))
    : message.body && read(message.body);
  for (const element of unread) {
    const warning = `${quote(clark(element))} is skipped, since the message has no such part. Import the WSDL again.`;
    settings.log("warn", "skipped-member", warning, locate(element.offset));
  }
  if (message.result === undefined) return value;
  if (message.result === null) return undefined;
  const result = (value as Values | null)?.[message.result];
  if (result !== undefined || message.nullAs) return result ?? null;
  // WCF's schemas make every result optional, though it always sends one. A .NET client would take 0 for it.
  const warning = `The reply has no ${message.result}, so the result is undefined. Have the service send one.`;
  settings.log("warn", "missing-field", warning, locate(body.offset));
  return undefined;
}
