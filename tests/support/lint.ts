import fs from "node:fs";
import path from "node:path";
import { Linter } from "eslint";
import plugin from "recordable/eslint";
import ts from "typescript-eslint";
import { scratch } from "./processes";

export const IMPORTS = {
  ts: 'import { type IRecordable, type Recorder, recordable, ref, register, t } from "recordable";\n',
  js: 'import { recordable, ref, register, t } from "recordable";\n',
};

/** Lints one file under the recommended config. `others` are the files beside it, and `language` is ESLint's option. */
export function lint(
  source: string,
  { name = "game.ts", parser = name.endsWith("ts"), others = {}, language }: any = {},
) {
  const cwd = scratch();
  for (const [file, text] of Object.entries<string>(Object.keys(others).length ? { ...others, [name]: source } : {})) {
    fs.mkdirSync(path.dirname(path.join(cwd, file)), { recursive: true });
    fs.writeFileSync(path.join(cwd, file), text);
  }
  const config = [
    { files: ["**/*.ts"] },
    plugin.configs.recommended,
    { languageOptions: language ?? (parser ? { parser: ts.parser } : {}) },
  ];
  const linter = new Linter({ cwd });
  const filename = path.join(cwd, name);
  const messages = linter.verify(source, config, filename);
  const fatal = messages.find(({ ruleId }) => !ruleId);
  if (fatal) throw new Error(fatal.message);
  const lines = source.split(/\r?\n/);
  return {
    cwd,
    messages,
    /** Each problem as its kind, and the text that it points at. */
    problems: messages.map(
      ({ messageId, line, column, endColumn }) => `${messageId} ${lines[line - 1].slice(column - 1, endColumn! - 1)}`,
    ),
    /** The source after the suggestion of this kind for the first problem that has one. */
    accept(kind: string): string {
      const { fix } = messages
        .flatMap(({ suggestions = [] }) => suggestions)
        .find(({ messageId }) => messageId === kind)!;
      return source.slice(0, fix.range[0]) + fix.text + source.slice(fix.range[1]);
    },
    fix: () => linter.verifyAndFix(source, config, filename),
  };
}
