// What a class's bases do about recording, as far as can be told.
import { fieldsOf, holdsState, lineageOf, membersNamed } from "./fields";
import { importOf, lookUp, originalName } from "./names";
import { implementsRecordable, recordingOf } from "./recording";
import { mayReplaceMethod, registrationOf } from "./registrations";
import { bare, type ClassNode, is, type Node } from "./syntax";

/** Whether a base that is out of sight is the project's own, rather than a package's or the platform's. */
function isOwnCode(base: Node): boolean {
  const specifier = importOf(base)?.specifier;
  // Packages' names cannot start as the usual path aliases do.
  if (specifier !== undefined) return /^(?:[./~#$]|@\/|src\/)/.test(specifier);
  const isPlatform = (name: string): boolean => name in globalThis || /^(HTML|SVG)\w*Element$/.test(name);
  return is(base, "Identifier") && !lookUp(base.name, base) && !isPlatform(base.name);
}

/** Whether the bases end in one that is out of sight. */
export function hasUnseenBase(type: ClassNode): boolean {
  const last = lineageOf(type).at(-1)!;
  return !!last.superClass || last.declare === true;
}

/** Whether a class extends a built-in that is saved by its content, until a `record` method takes that over. */
export function extendsContainer(type: ClassNode): boolean {
  const { superClass } = lineageOf(type).at(-1)!;
  return !!superClass && /(Map|Set|Array|Date|Error)$/.test(originalName(bare(superClass)) ?? "");
}

/** Whether a class lacks a `record` method that it needs. It is reported, and its subclasses count on the fix. */
export function awaitsRecord(type: ClassNode): boolean {
  if (membersNamed(type, "record").length) return false;
  const registration = registrationOf(type);
  if (registration && mayReplaceMethod(registration)) return false;
  if (implementsRecordable(type)) return true;
  return !!registration && !type.abstract && !extendsContainer(type) && fieldsOf(type).some(holdsState);
}

/** Whether `super.record` exists in a class. It is `awaited` if a base lacks the method and is reported for that. */
export function inheritsRecord(type: ClassNode): "yes" | "awaited" | "likely" | "no" {
  const lineage = lineageOf(type);
  for (const base of lineage.slice(1)) {
    const [member] = membersNamed(base, "record");
    if (member) return is(member, "MethodDefinition") ? "yes" : "no";
    if (awaitsRecord(base)) return "awaited";
  }
  const { superClass } = lineage.at(-1)!;
  if (!superClass) return "no";
  const overrides = membersNamed(type, "record").some((member) => "override" in member && member.override);
  if (overrides || recordingOf(type)?.callsSuper) return "yes";
  // `implements IRecordable` is written on the class that brings the method in.
  return isOwnCode(bare(superClass)) && !implementsRecordable(type) ? "likely" : "no";
}
