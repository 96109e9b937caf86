// What a reader could not tell apart, or a schema would not take together.
import { type Document, Kind } from "../../../core/document/document";
import type { ClassInfo } from "../../../core/model/class-table";
import type { Declared } from "../../../core/model/type";
import { Problem } from "../../../core/report/error";
import { quote } from "../../../core/report/wording";
import type { Catalog, Member } from "../model/catalog";
import { isOpen } from "../model/kinds";
import { elementNames, isUnwrapped, namespaceOf } from "../model/layout";
import { moduleOf } from "../model/modules";

/** Another class that has the same contract and fits the same place. Twins from two generated modules are one type. */
export function rivalOf(catalog: Catalog, info: ClassInfo, declared: Declared): ClassInfo | undefined {
  return catalog
    .classesNamed(catalog.className(info).name)
    .find(
      (other) =>
        other !== info &&
        (moduleOf(other.type) === moduleOf(info.type) || !(moduleOf(other.type) ?? moduleOf(info.type))) &&
        namespaceOf(catalog, other, "") === namespaceOf(catalog, info, "") &&
        (isOpen(declared) || catalog.fits(other, declared)),
    );
}

/** A member whose name is given by a hint may repeat another's. The reader then goes by their order. */
export function nameClash(members: Member[]): Problem | undefined {
  const names = members.flatMap((member) => {
    const { as, name, namespace = "" } = member.hint;
    if (as === "attribute") return [`@${namespace && `{${namespace}}`}${member.element.name}`];
    return name === undefined ? elementNames(member) : [];
  });
  const clash = ["@xmlns", ...names].find((name, index, all) => all.indexOf(name) < index);
  if (clash === undefined) return undefined;
  return new Problem(
    "duplicate-label",
    `The XML name ${quote(clash)} is reserved, or is that of two members. Rename one.`,
  );
}

/** Whether a member of a choice will be written. */
export function isSet(document: Document, member: Member, node: number): boolean {
  const empty = document.kind(node) === Kind.List && document.data[node] === 0;
  return document.kind(node) !== Kind.Undefined && !(empty && isUnwrapped(member));
}

/** @param set The members of choices that are set. */
export function choiceClash(set: Member[]): Problem | undefined {
  const taken = new Map<string, [branch: number, label: string]>();
  for (const { hint, label } of set) {
    for (const [choice, branch] of Object.entries(hint.choice ?? {})) {
      const [first, other] = taken.get(choice) ?? [branch, label];
      if (first !== branch) {
        const message = `${quote(other)} and ${quote(label)} are alternatives, and both are set. Set one to undefined.`;
        return new Problem("unsupported-value", message);
      }
      taken.set(choice, [first, other]);
    }
  }
  return undefined;
}

export function needsFallback({ hint }: Member, set: Member[]): boolean {
  const [outermost] = Object.keys(hint.choice ?? {});
  return (
    !!hint.fallback && outermost !== undefined && !set.some((other) => other.hint.choice?.[outermost] !== undefined)
  );
}
