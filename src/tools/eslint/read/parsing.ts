// Parses a file that ESLint has not handed over, with the parser of the linted one.
import path from "node:path";
import type { Of } from "./syntax";

interface Parser {
  readonly meta?: { readonly name?: string };
  parse?(text: string, options: object): unknown;
  parseForESLint?(text: string, options: object): { ast: unknown };
}

/** ESLint's `languageOptions`. */
export interface Language {
  readonly parser: Parser;
  readonly parserOptions?: Record<string, unknown>;
}

export const COMPONENT_ENDINGS = [".vue", ".svelte"];

/** With these, a parser would build a whole program for each file, and refuse one that its project lacks. */
const WITHOUT_TYPES = { project: null, projectService: false, programs: null };

const SCRIPT = /<!--[^]*?-->|<script\b((?:"[^"]*"|'[^']*'|[^"'>])*)>([^]*?)<\/script>/g;

function scriptsOf(component: string): { code: string; ending: string }[] {
  return [...component.matchAll(SCRIPT)].flatMap(([whole, attributes, code]) => {
    if (whole.startsWith("<!--")) return [];
    const language = /\blang=["']?([jt]sx?|typescript)\b/.exec(attributes)?.[1] ?? "js";
    return { code, ending: `.${language.replace("typescript", "ts")}` };
  });
}

export function isTypeScriptFile(name: string, text: string): boolean {
  const own = path.extname(name);
  const endings = COMPONENT_ENDINGS.includes(own) ? scriptsOf(text).map(({ ending }) => ending) : [own];
  return endings.some((ending) => /^\.[cm]?tsx?$/.test(ending));
}

/** A file as a plain module. A component's scripts become one, so that any parser can read them. */
export function asModule(name: string, text: string): { name: string; text: string } {
  if (!COMPONENT_ENDINGS.includes(path.extname(name))) return { name, text };
  const scripts = scriptsOf(text);
  return { name: name + (scripts[0]?.ending ?? ".js"), text: scripts.map(({ code }) => code).join("\n;") };
}

export function parseModule(name: string, text: string, { parser, parserOptions }: Language): Of<"Program"> {
  const options = {
    ...parserOptions,
    ...WITHOUT_TYPES,
    ecmaVersion: "latest",
    sourceType: "module",
    ecmaFeatures: { jsx: !/ts$/.test(name) },
    range: true,
    loc: true,
    // Svelte's parser takes a file of any other name for a component.
    filePath: parser.meta?.name?.includes("svelte") ? `${name}.svelte.${/tsx?$/.test(name) ? "ts" : "js"}` : name,
  };
  return (parser.parseForESLint?.(text, options).ast ?? parser.parse!(text, options)) as Of<"Program">;
}
