// The label that a fix gives a field. One object has each label once, whichever class of its line takes it.
import { type Field, fieldsOf, isHashPrivate, lineageOf, plainName } from "../read/fields";
import { lintedFile } from "../read/files";
import { perRun } from "../read/memory";
import { subclassesOf } from "../read/project";
import { labelsOf, recordingOf, records } from "../read/recording";
import type { ClassNode } from "../read/syntax";

/** Gives each field of a class that is not recorded yet its name, or else the name with a number. */
const labelsFor = perRun((type: ClassNode): Map<Field, string> => {
  const lineage = lineageOf(type);
  const family = [...lineage, ...subclassesOf(type).classes];
  const recordingsIn = (classes: readonly ClassNode[]) =>
    classes.flatMap((one) => recordingOf(one, lintedFile()) ?? []);
  const taken = new Set(recordingsIn(family).flatMap(({ calls }) => calls.flatMap(labelsOf)));
  const keys = new Set(family.flatMap(fieldsOf).map(({ name }) => name));
  const listed = new Set(recordingsIn(lineage).flatMap(({ entries }) => [...entries.keys()]));
  const own = recordingOf(type, lintedFile());
  const labels = new Map<Field, string>();
  for (const field of [...lineage].reverse().flatMap(fieldsOf)) {
    if (isHashPrivate(field) && field.owner !== type) {
      // The base may be getting its own fix in this very pass.
      const planned = labelsFor(field.owner).get(field);
      if (planned) taken.add(planned);
      continue;
    }
    if (isHashPrivate(field) ? own && records(own, field) : listed.has(field.name)) continue;
    let label = plainName(field);
    for (let count = 2; taken.has(label) || (label !== field.name && keys.has(label)); count++)
      label = plainName(field) + count;
    if (label !== field.name) taken.add(label);
    labels.set(field, label);
  }
  return labels;
}, new Map());

export function labelFor(type: ClassNode, field: Field): string {
  return labelsFor(type).get(field) ?? plainName(field);
}
