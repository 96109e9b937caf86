// Turns a content model, which is a tree of sequences and choices, into the flat members of a class.
import { clark } from "../model/names";
import { MAX_COUNT } from "./built-ins";
import { type Complex, isLeaf, type Leaf, type Particle } from "./definitions";

/** A member that holds elements. */
export interface Slot {
  /** One element; a list of one kind; or a list of any of several, in their order. */
  readonly form: "single" | "list" | "items";
  readonly particle: Particle;
  /** Whether a document must have it. */
  readonly required: boolean;
  /** The choices that it lies in, outermost first, each with its branch. */
  readonly choices: readonly (readonly [choice: Particle, branch: number])[];
  /** Whether it is needed by the branch that is written when none is set. */
  readonly fallback: boolean;
}

/** Whether a new value can be made for an element. */
export type CanBuild = (leaf: Leaf) => boolean;

export function leavesOf(particle: Particle, leaves: Leaf[] = []): Leaf[] {
  if (isLeaf(particle)) leaves.push(particle);
  else for (const part of particle.parts) leavesOf(part, leaves);
  return leaves;
}

export function keyOf(leaf: Leaf): string {
  return leaf.kind === "any" ? "*" : clark(leaf.declaration.name);
}

/** Each level of nested groups asks about all those below it. */
const emptiable = new WeakMap<Particle, boolean>();

export function canBeEmpty(particle: Particle): boolean {
  if (!particle.min || isLeaf(particle)) return !particle.min;
  const { kind, parts } = particle;
  if (!emptiable.has(particle))
    emptiable.set(particle, kind === "choice" && parts.length ? parts.some(canBeEmpty) : parts.every(canBeEmpty));
  return emptiable.get(particle) as boolean;
}

function repeats(particle: Particle): boolean {
  return particle.max > 1 || (!isLeaf(particle) && particle.parts.some(repeats));
}

function hasChoice(particle: Particle): boolean {
  return (
    !isLeaf(particle) && ((particle.kind === "choice" && particle.parts.length > 1) || particle.parts.some(hasChoice))
  );
}

/** The fewest elements that are valid, taking the first branch that can be built; `undefined` if there is none. */
export function shortest(particle: Particle, canBuild: CanBuild): Leaf[] | undefined {
  if (canBeEmpty(particle)) return [];
  let once: Leaf[] | undefined;
  if (isLeaf(particle)) once = canBuild(particle) ? [particle] : undefined;
  else if (particle.kind === "choice") for (const part of particle.parts) once ??= shortest(part, canBuild);
  else {
    const parts = particle.parts.map((part) => shortest(part, canBuild));
    once = parts.includes(undefined) ? undefined : (parts as Leaf[][]).flat();
  }
  return once && new Array<Leaf[]>(Math.min(particle.min, Math.ceil(MAX_COUNT / once.length))).fill(once).flat();
}

/** The one element that a content model repeats, if it has no other. */
export function soleRepeated(particle: Particle): Leaf | undefined {
  const leaves = leavesOf(particle);
  if (leaves.length !== 1 || !repeats(particle)) return undefined;
  return { ...leaves[0], min: shortest(particle, () => true)?.length ?? 0, max: Infinity };
}

export function slotsOf({ content, mixed }: Complex, canBuild: CanBuild): Slot[] {
  const slots: Slot[] = [];
  /** @param needed Whether the particle's parent is written, by the schema's demand or as the fallback of a choice. */
  const visit = (particle: Particle, needed: boolean, choices: Slot["choices"]): void => {
    const here = needed && !canBeEmpty(particle);
    const add = (form: Slot["form"]): void =>
      void slots.push({
        form,
        particle,
        choices,
        required: here && !choices.length,
        fallback: here && choices.length > 0,
      });
    if (particle.max > 1) {
      const kinds = new Set(leavesOf(particle).map(keyOf)).size;
      return kinds ? add(kinds > 1 ? "items" : "list") : undefined;
    }
    if (isLeaf(particle)) return add("single");
    const isChoice = particle.kind === "choice" && particle.parts.length > 1;
    const taken = isChoice ? particle.parts.findIndex((part) => shortest(part, canBuild)) : -1;
    particle.parts.forEach((part, branch) =>
      isChoice ? visit(part, here && branch === taken, [...choices, [particle, branch]]) : visit(part, here, choices),
    );
  };
  visit(content, true, []);
  // Text between elements, and a name that two branches share, can only be told apart by keeping everything in order.
  const keys = slots.flatMap(({ particle }) => [...new Set(leavesOf(particle).map(keyOf))]);
  const ambiguous = hasChoice(content) && new Set(keys).size < keys.length;
  if (!keys.length || !(mixed || ambiguous)) return slots;
  return [{ form: "items", particle: content, choices: [], required: !canBeEmpty(content), fallback: false }];
}
