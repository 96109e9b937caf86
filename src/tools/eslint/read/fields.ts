// The state that a class gives its instances.
import { fileOf } from "./files";
import { grouped, perRun, remembered } from "./memory";
import { declarationOf, initializerOf, resolve } from "./names";
import {
  around,
  bare,
  calledName,
  type ClassNode,
  is,
  isClass,
  isFunction,
  keyOf,
  type Node,
  type Of,
  targetsOf,
  thisScopeOf,
  within,
} from "./syntax";

export interface Field {
  /** The key, with the sign of a `#private` one. */
  readonly name: string;
  /** Where a report points. */
  readonly key: Node;
  readonly owner: ClassNode;
  /** Absent if the class only assigns it, as JavaScript may. */
  readonly declaration?: Of<"PropertyDefinition" | "AccessorProperty" | "TSParameterProperty">;
  readonly annotation?: Node;
  /** The values that its declaration and the constructor give it. */
  readonly initial: Node[];
  /** Whether it is there once the constructor has run, rather than added by a method. */
  readonly constructed: boolean;
}

export function isHashPrivate({ name }: Field): boolean {
  return name.startsWith("#");
}

/** Whether only its class, and maybe its subclasses, can reach it. */
export function isHidden(field: Field): boolean {
  return isHashPrivate(field) || /private|protected/.test(field.declaration?.accessibility ?? "");
}

/** The name without the sign of a `#private` field. */
export function plainName({ name }: Field): string {
  return name.replace(/^#/, "");
}

/** Svelte's `$state(x)` and `$state.raw(x)`, or the like with another rune. */
export function isRune(node: Node, rune: "$state" | "$derived"): boolean {
  const callee = is(node, "CallExpression") ? node.callee : undefined;
  const name = is(callee, "MemberExpression") ? callee.object : callee;
  return is(name, "Identifier") && name.name === rune;
}

/** Whether `rest` finds it. `accessor` and `$state` fields are accessors on the prototype. */
export function isOwnProperty(field: Field): boolean {
  const isAccessor = is(field.declaration, "AccessorProperty") || field.initial.some((node) => isRune(node, "$state"));
  return !isAccessor && !isHashPrivate(field);
}

export function isMethod(value: Node): boolean {
  return isFunction(value) || (is(value, "CallExpression") && calledName(value) === "bind");
}

/** Whether it starts as an arrow function or a bound method. */
export function holdsMethod({ initial }: Field): boolean {
  return initial.some(isMethod);
}

/** Whether it holds state, rather than a method of the instance's own or something computed. */
export function holdsState(field: Field): boolean {
  return !holdsMethod(field) && !field.initial.some((node) => isRune(node, "$derived"));
}

/** Whether an expression is `this`, or a variable that holds it, in a member of the class. */
export function isThisOf(type: ClassNode, expression: Node): boolean {
  const node = bare(initializerOf(declarationOf(bare(expression))) ?? expression);
  const scope = is(node, "ThisExpression") ? thisScopeOf(node) : undefined;
  const member = isFunction(scope) ? scope.parent : scope;
  return member?.parent === type.body && "static" in member && !member.static;
}

const membersOf = remembered((type: ClassNode) =>
  grouped(
    type.body.body.filter((member) => "static" in member && !member.static),
    keyOf,
  ),
);

/** The instance's members of one name: a getter and a setter may share it. */
export function membersNamed(type: ClassNode, name: string): readonly Node[] {
  return membersOf(type).get(name) ?? [];
}

export function isConstructor(node: Node | undefined): node is Of<"MethodDefinition"> {
  return is(node, "MethodDefinition") && node.kind === "constructor";
}

function isPlainMethod(node: Node): boolean {
  return is(node, "MethodDefinition") && node.kind === "method";
}

function declaredFields(owner: ClassNode): Field[] {
  return owner.body.body.flatMap((member): Field[] => {
    const common = { owner, constructed: true };
    if (isConstructor(member)) {
      return member.value.params.flatMap((declaration) => {
        if (!is(declaration, "TSParameterProperty")) return [];
        const { parameter } = declaration;
        const key = targetsOf(parameter)[0] as Of<"Identifier">;
        const initial = is(parameter, "AssignmentPattern") ? [bare(parameter.right)] : [];
        return { ...common, name: key.name, key, declaration, annotation: key.typeAnnotation?.typeAnnotation, initial };
      });
    }
    const name = keyOf(member);
    if (!is(member, "PropertyDefinition", "AccessorProperty") || member.static || name === undefined) return [];
    const annotation = member.typeAnnotation?.typeAnnotation;
    const initial = member.value ? [bare(member.value)] : [];
    return [{ ...common, name, key: member.key, declaration: member, annotation, initial }];
  });
}

/** The properties of `this` that a node sets, each with its value if that is plain to see. */
function assignedBy(type: ClassNode, node: Node): [target: Node, value?: Node][] {
  if (is(node, "AssignmentExpression")) {
    return targetsOf(node.left)
      .filter((target) => is(target, "MemberExpression") && isThisOf(type, target.object))
      .map((target) => [target, target === node.left ? node.right : undefined]);
  }
  if (!is(node, "CallExpression") || calledName(node) !== "assign") return [];
  const [target, ...sources] = node.arguments;
  if (!target || !isThisOf(type, target)) return [];
  return sources
    .flatMap((source) => (is(source, "ObjectExpression") ? source.properties : []))
    .flatMap((property) => (is(property, "Property") ? [[property, property.value] as [Node, Node]] : []));
}

/** The fields that a class declares or assigns itself. Some may be a base's. */
export const fieldsOf = remembered((owner: ClassNode): Field[] => {
  const fields = new Map(declaredFields(owner).map((field) => [field.name, field]));
  const assigned = new Set<string>();
  const { body } = owner.body;
  for (const member of [...body.filter(isConstructor), ...body.filter((other) => !isConstructor(other))]) {
    for (const [target, value] of within(member).flatMap((node) => assignedBy(owner, node))) {
      const name = keyOf(target);
      if (name === undefined) continue;
      assigned.add(name);
      const constructed = isConstructor(around(target).find(isFunction)?.parent);
      // In TypeScript, what a class assigns and does not declare is its base's.
      const isNew = !fileOf(owner).isTypeScript && !membersNamed(owner, name).length;
      const isBound = constructed && !!value && isMethod(bare(value)) && membersNamed(owner, name).some(isPlainMethod);
      if (!fields.has(name) && (isNew || isBound)) {
        const key = is(target, "MemberExpression") ? target.property : target;
        fields.set(name, { name, key, owner, initial: [], constructed });
      }
      if (constructed && value) fields.get(name)?.initial.push(bare(value));
    }
  }
  // `declare` alone makes no property: it retypes a base's, or brands the class.
  return [...fields.values()].filter((field) => !isAmbient(field) || assigned.has(field.name));
});

export function isAmbient({ declaration }: Field): boolean {
  return is(declaration, "PropertyDefinition") && declaration.declare;
}

export const baseOf = perRun(({ superClass }: ClassNode): ClassNode | undefined => {
  const base = superClass && resolve(superClass);
  return isClass(base) ? base : undefined;
});

/** A class and its bases, nearest first, as far as they can be seen. */
export const lineageOf = perRun((type: ClassNode): readonly ClassNode[] => {
  const lineage = new Set([type]);
  for (const last of lineage) lineage.add(baseOf(last) ?? last);
  return [...lineage];
});

const fieldsByName = remembered((owner: ClassNode) => new Map(fieldsOf(owner).map((field) => [field.name, field])));

/** The nearest field of a name, in a class or its bases. */
export function fieldNamed(type: ClassNode, name: string): Field | undefined {
  const owner = lineageOf(type).find((one) => fieldsByName(one).has(name));
  return owner && fieldsByName(owner).get(name);
}

/** The fields of a class and its bases, the nearest of each name. */
export function allFieldsOf(type: ClassNode): Field[] {
  return [...grouped(lineageOf(type).flatMap(fieldsOf), ({ name }) => name).values()].map(([nearest]) => nearest);
}
