// What the project's other files do with a class. A fix must not break what it cannot see from here.
// A search of their text picks the few that are worth parsing.
import fs from "node:fs";
import path from "node:path";
import { baseOf, lineageOf } from "./fields";
import { fileNamed, fileOf, isSourceName, lintedFile, type SourceFile, stampOf, workingFolder } from "./files";
import { append, grouped, perRun, remembered } from "./memory";
import { importOf, originalName } from "./names";
import { type Registration, registrationOf } from "./registrations";
import { bare, type ClassNode, is, isClass, type Node } from "./syntax";

/** The files in which each word is extended, registered or assigned, and the other names that imports give it. */
type Index = Record<"extended" | "registered" | "assigned" | "aliases", Map<string, string[]>>;
type Finding = readonly [table: keyof Index, word: string, value: string];

/** The word by which an import names a module: `unit` for `./unit.js` and for `./unit/index.ts`. */
function stemOf(name: string): string {
  const stem = path.basename(name).replace(/\..*/, "");
  return stem === "index" ? path.basename(path.dirname(name)) : stem;
}

const WORD = String.raw`(?<![\p{ID_Continue}$])[\p{ID_Continue}$]+`;
const pattern = (source: string): RegExp =>
  new RegExp(
    source.replaceAll("WORD", () => WORD),
    "gu",
  );
const EXTENDS = pattern(String.raw`\bextends\s+((?:WORD|[.(), ])+)`);
const REGISTERS = pattern(String.raw`\bregister\(\s*(?:WORD\.)*(WORD)`);
const ASSIGNS = pattern(String.raw`\.(WORD)\s*(?:\?\?|\|\||&&)?=(?![=>])`);
const BRACES = pattern(
  String.raw`\b(?:import|export|const)\b[^{};=]{0,80}\{([^{}]*)\}\s*(?:(?:from|=\s*require\()\s*["']([^"']+))?`,
);
const RENAMES = pattern(String.raw`(WORD)(?:\s+as\s+|\s*:\s*)(WORD)`);
const DEFAULTS = pattern(String.raw`(?:import\s+(WORD)[^"';]{0,400}|(WORD)\s*=\s*require\()["']([^"']+)`);

function* findingsIn(name: string, text: string): Iterable<Finding> {
  for (const [, base] of text.matchAll(EXTENDS))
    for (const word of base.split(/[.(), ]+/)) yield ["extended", word, name];
  for (const [, word] of text.matchAll(REGISTERS)) yield ["registered", word, name];
  for (const key of new Set([...text.matchAll(ASSIGNS)].map(([, word]) => word))) yield ["assigned", key, name];
  for (const [, imported, required, from] of text.matchAll(DEFAULTS))
    yield ["aliases", stemOf(from), imported ?? required];
  for (const [, list, from] of text.matchAll(BRACES))
    for (const [, word, alias] of list.matchAll(RENAMES))
      yield ["aliases", word === "default" && from ? stemOf(from) : word, alias];
}

/** What cannot be read cannot be built either, so it holds no part of the program. */
function orNone<T>(read: () => T[]): T[] {
  try {
    return read();
  } catch {
    return [];
  }
}

function sourcesIn(folder: string): string[] {
  return orNone(() => fs.readdirSync(folder, { withFileTypes: true })).flatMap((entry) => {
    if (entry.name.startsWith(".") || entry.name === "node_modules") return [];
    const name = path.join(folder, entry.name);
    return entry.isDirectory()
      ? sourcesIn(name)
      : isSourceName(name) && !/\.(d\.[cm]?ts|min\.js)$/.test(name)
        ? name
        : [];
  });
}

/** The folder that ESLint runs in, or the file's package if that holds more. */
function rootOf(name: string, cwd: string): string {
  const holds = (folder: string, inner: string): boolean => (inner + path.sep).startsWith(path.join(folder, path.sep));
  let folder = path.dirname(name);
  while (!stampOf(path.join(folder, "package.json"))) {
    if (folder === path.dirname(folder)) return holds(cwd, name) ? cwd : path.dirname(name);
    folder = path.dirname(folder);
  }
  return holds(cwd, folder) ? cwd : folder;
}

const searched = new Map<string, { stamp: string | undefined; findings: Finding[] }>();
let latest: { root: string; index: Index; expires: number } | undefined;

/** An index lasts so many times as long as it took to list the files, so that listing stays a small share of all the work. */
const LIFETIME = 10;

const indexOf = perRun((root: string): Index => {
  if (latest?.root === root && performance.now() < latest.expires) return latest.index;
  const start = performance.now();
  const stamps = sourcesIn(root).map((name) => [name, stampOf(name)] as const);
  const listing = performance.now() - start;
  const index: Index = { extended: new Map(), registered: new Map(), assigned: new Map(), aliases: new Map() };
  for (const [name, stamp] of stamps) {
    if (!searched.has(name) || searched.get(name)!.stamp !== stamp)
      searched.set(name, { stamp, findings: orNone(() => [...findingsIn(name, fs.readFileSync(name, "utf8"))]) });
    for (const [table, word, value] of searched.get(name)!.findings) append(index[table], word, value);
  }
  latest = { root, index, expires: performance.now() + LIFETIME * listing };
  return index;
});

/** Whether other files can get at what a file defines: it exports something, or is a script whose names are global. */
export const isOpen = remembered(({ nodes, name }: SourceFile): boolean => {
  const isExport = (node: Node): boolean =>
    /Export/.test(node.type) || (is(node, "Identifier") && /^(exports|module)$/.test(node.name));
  return nodes.some(isExport) || (!nodes.some((node) => is(node, "ImportDeclaration")) && !!stampOf(name));
});

/** There is none for a file that nothing can import. */
const projectOf = perRun((file: SourceFile): Index | undefined =>
  isOpen(file) && stampOf(file.name) ? indexOf(rootOf(file.name, workingFolder())) : undefined,
);

/** Whether another file assigns a property of this name, to whatever object. */
export function isAssignedElsewhere(type: ClassNode, key: string): boolean {
  const file = fileOf(type);
  return !!projectOf(file)
    ?.assigned.get(key)
    ?.some((name) => name !== file.name);
}

/** The names that a class may be imported by. */
function namesOf(type: ClassNode): Set<string> {
  const file = fileOf(type);
  const variable = is(type.parent, "VariableDeclarator") ? originalName(type.parent.id) : undefined;
  const names = new Set([type.id?.name ?? [], variable ?? [], stemOf(file.name)].flat());
  for (const name of names) for (const alias of projectOf(file)?.aliases.get(name) ?? []) names.add(alias);
  return names;
}

/** A class's own file, and those that mention it in one way. `undefined` stands for one that cannot be parsed. */
function filesWith(table: keyof Index, type: ClassNode): (SourceFile | undefined)[] {
  const names = new Set([...namesOf(type)].flatMap((word) => projectOf(fileOf(type))?.[table].get(word) ?? []));
  return [...new Set([fileOf(type), lintedFile(), ...[...names].filter(stampOf).map(fileNamed)])];
}

/** A class's registration, in whichever file. */
export const registrationInProject = perRun((type: ClassNode): Registration | undefined => {
  const near = registrationOf(type, lintedFile());
  return (
    near ??
    filesWith("registered", type)
      .map((file) => file && registrationOf(type, file))
      .find(Boolean)
  );
});

/** The word for a base that is out of sight, as behind a path alias. For a mixin's result, that of its argument. */
function wordFor(expression: Node): string | undefined {
  const base = bare(expression);
  const imported = importOf(base);
  if (imported && /^(default|\*)$/.test(imported.name)) return stemOf(imported.specifier);
  return is(base, "CallExpression") ? base.arguments[0] && wordFor(base.arguments[0]) : originalName(base);
}

const classesByBase = perRun((file: SourceFile) =>
  grouped(file.nodes.filter(isClass), (type) => baseOf(type) ?? (type.superClass && wordFor(type.superClass))),
);

/** The classes that extend a class directly, or `undefined` if a file that may hold one cannot be parsed. */
const childrenOf = perRun((type: ClassNode): ClassNode[] | undefined => {
  const names = [...namesOf(type)];
  const files = filesWith("extended", type);
  if (!files.every((file) => !!file)) return undefined;
  return files.flatMap((file) => [type, ...names].flatMap((base) => classesByBase(file).get(base) ?? []));
});

/** The classes that extend a class, at any depth. `isComplete` tells whether they are all that there are. */
export const subclassesOf = perRun((type: ClassNode): { classes: ClassNode[]; isComplete: boolean } => {
  const family = new Set([type]);
  for (const one of family) for (const child of childrenOf(one) ?? []) family.add(child);
  const lineage = new Set(lineageOf(type));
  const classes = [...family].filter((one) => !lineage.has(one));
  return { classes, isComplete: [...family].every(childrenOf) };
});
