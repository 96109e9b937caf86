// A class with no plan has its `record` run. What lies between two such methods can still be generated.
import type { ClassInfo } from "../core/model/class-info";
import type { Declared } from "../core/model/type";
import { obstacleIn } from "./plan/plan";
import { DONE } from "../core/walk/frame";
import { KEEP } from "../core/walk/keep";
import type { Modifiers } from "../core/walk/modifiers";
import { type FieldCode, Task } from "../core/walk/settings";
import { captureEntrySource, captureFieldSource } from "./capture";
import { cloneEntrySource, cloneFieldSource } from "./clone";
import { restoreEntrySource, restoreFieldSource } from "./restore";
import { mayBePlanned } from "./site";
import { canGenerate, Source } from "./source";

/** Code that enters an instance, and leaves its fields to the general walk. */
export function entryCode(task: Task, info: ClassInfo): unknown {
  if (info.opaque || obstacleIn(info) !== undefined) return undefined;
  const source =
    task === Task.Capture ? captureEntrySource : task === Task.Clone ? cloneEntrySource : restoreEntrySource;
  return source(info).run();
}

/** Code for the value of one field. */
export function fieldCode(task: Task, type: Declared, modifiers: Modifiers): FieldCode | undefined {
  if (!mayBePlanned(type) || !canGenerate()) return undefined;
  const source =
    task === Task.Capture ? captureFieldSource : task === Task.Clone ? cloneFieldSource : restoreFieldSource;
  return source(type, modifiers).run();
}

/** Past this many, comparing keys takes as long as looking one up. */
const MAX_KEYS = 24;

/** A frame's `attempt`, with an access of its own for each key of a sample. One access for all keys is a lookup each time. */
export function attemptCode(sample: object): unknown {
  const source = new Source({ DONE, KEEP });
  const keys = Object.keys(sample)
    .slice(0, MAX_KEYS)
    .map((key, index) => source.constant(`key${index}`, key));
  const access = (statement: (key: string) => string): string[] => [
    "switch (key) {",
    ...keys.map((key) => `case ${key}: ${statement(key)} break;`),
    `default: ${statement("key")}`,
    "}",
  ];
  return source
    .add(
      "return function attempt(walk, owner, key, label, type) {",
      "let value;",
      access((key) => `value = owner[${key}];`),
      "if (label === undefined) label = key;",
      "else if (label !== key) this.renamed(owner, key);",
      "const passed = this.pass(value, label, type);",
      "if (passed === KEEP) return value;",
      "if (!this.reading) return DONE;",
      "try {",
      access((key) => `owner[${key}] = passed;`),
      "} catch (error) {",
      "walk.notAssigned(error, passed, value, label);",
      "}",
      "return DONE;",
      "};",
    )
    .run();
}
