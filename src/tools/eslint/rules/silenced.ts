// Where comments turn a rule off. ESLint drops such a report with its fix, but one fix here covers a whole class.
import type { Node } from "../read/syntax";

export interface Comment {
  readonly value: string;
  readonly loc: Node["loc"];
}

/** Tells whether a rule is off on a line. */
export function silencedLines(comments: readonly Comment[], ruleId: string): (line: number) => boolean {
  const lines = new Set<number>();
  let offSince = Infinity;
  for (const { value, loc } of comments) {
    const [, directive, list] =
      /^\s*eslint-(disable(?:-next-line|-line)?|enable)(?:\s+([^]*))?$/.exec(value.split(/\s-{2,}\s/)[0]) ?? [];
    const rules = list?.match(/[^\s,"']+/g);
    if (!directive || (rules && !rules.includes(ruleId))) continue;
    if (directive === "disable-line") lines.add(loc.start.line);
    else if (directive === "disable-next-line") lines.add(loc.end.line + 1);
    else if (directive === "disable") offSince = Math.min(offSince, loc.start.line);
    else {
      for (let line = offSince; line <= loc.start.line; line++) lines.add(line);
      offSince = Infinity;
    }
  }
  return (line) => line >= offSince || lines.has(line);
}
