// The part of ESLint's interface that the rules use. It is spelled out so that the package needs no ESLint.
import type { Edit } from "../fix/edits";
import { enter, type Linted, type SourceFile } from "../read/files";
import { perRun } from "../read/memory";
import { isRecordable } from "../read/recording";
import { registrationsIn } from "../read/registrations";
import { around, type ClassNode, isClass, type Node } from "../read/syntax";
import { type Comment, silencedLines } from "./silenced";

export interface Problem<Id extends string> {
  readonly node: Node;
  readonly messageId: Id;
  readonly data?: Record<string, string>;
  /** What `--fix` does. */
  readonly edits?: Edit[];
  /** What an editor offers besides. */
  readonly offers?: Partial<Record<Id, Edit[]>>;
}

interface Context extends Linted {
  readonly id: string;
  readonly sourceCode: Linted["sourceCode"] & { getAllComments(): Comment[] };
  report(problem: object): void;
}

interface Definition<Id extends string> {
  readonly description: string;
  readonly messages: Record<Id, string>;
  /** Whether it has fixes and suggestions, only suggestions, or neither. */
  readonly fixes?: "code" | "suggestions";
  check(file: SourceFile, isSilenced: (line: number) => boolean): Iterable<Problem<NoInfer<Id>>>;
}

export function defineRule<Id extends string>({
  description,
  messages,
  fixes,
  check,
}: Definition<Id>): {
  meta: object;
  create(context: unknown): Record<string, () => void>;
} {
  return {
    meta: {
      type: "problem",
      docs: { description, recommended: true },
      schema: [],
      messages,
      ...(fixes && { hasSuggestions: true }),
      ...(fixes === "code" && { fixable: "code" }),
    },
    create: (given) => ({
      "Program:exit"() {
        const context = given as Context;
        const file = enter(context);
        for (const { edits, offers = {}, ...problem } of check(
          file,
          silencedLines(context.sourceCode.getAllComments(), context.id),
        )) {
          const suggest = Object.entries<Edit[] | undefined>(offers)
            .filter(([, offered]) => offered?.length)
            .map(([messageId, offered]) => ({ messageId, data: problem.data, fix: () => [...offered!] }));
          context.report({ ...problem, suggest, fix: edits?.length ? () => [...edits] : undefined });
        }
      },
    }),
  };
}

/** The recordable classes that a file defines or registers. A `declare class` has no code to check. */
export const recordableClassesOf = perRun((file: SourceFile): readonly ClassNode[] => {
  const types = new Set([...file.nodes, ...registrationsIn(file).map(({ type }) => type)].filter(isClass));
  return [...types].filter(
    (type) => !around(type).some((at) => "declare" in at && at.declare) && isRecordable(type, file),
  );
});
