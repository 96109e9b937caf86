// What `inspect` shows of a patch. A patch knows objects by their ids alone, so it has no paths.
import { Verb } from "../../changes/patch/layout";
import type { Patch, SavedEdit } from "../../changes/patch/read";
import { isScalar, Kind } from "../../core/document/document";
import { step } from "../../core/report/trail";
import { lengthOf, summary } from "../../inspect/nodes";
import type { Save } from "./saves";
import { type Printer, show } from "./terminal";
import { typeOf } from "./tree";

/** A value, or the id of an object. */
type Shown = { value: unknown } | { object: number };

interface ShownEdit {
  readonly object: number;
  readonly edit: "set" | "add" | "remove" | "splice" | "bytes";
  readonly key?: Shown;
  readonly at?: number;
  /** How many items a splice removes, or how many bytes are written. */
  readonly count?: number;
  readonly values: Shown[];
}

interface ShownObject {
  readonly object: number;
  readonly type: string;
  readonly labels?: readonly string[];
  readonly values: Shown[];
}

function valueAt({ document, links, objects }: Patch, node: number): Shown {
  const object = document.kind(node) === Kind.Ref ? objects[document.data[node]].id : links.get(node);
  if (object !== undefined) return { object };
  return { value: isScalar(document.kind(node)) ? summary(document, node) : `(${lengthOf(document, node)} raw bytes)` };
}

function editOf(patch: Patch, object: number, saved: SavedEdit): ShownEdit {
  const values = (...nodes: number[]): Shown[] => nodes.map((node) => valueAt(patch, node));
  switch (saved.verb) {
    case Verb.Bytes:
      return { object, edit: "bytes", at: saved.ranges[0] ?? 0, count: saved.bytes.length, values: [] };
    case Verb.Splice:
      return {
        object,
        edit: "splice",
        at: saved.at,
        count: saved.count,
        values: saved.items.flatMap((node) => values(node)),
      };
    case Verb.Remove:
      return { object, edit: "remove", key: valueAt(patch, saved.key), values: [] };
    default:
      return {
        object,
        edit: saved.verb === Verb.Add ? "add" : "set",
        key: valueAt(patch, saved.key),
        values: values(saved.value),
      };
  }
}

function objectOf(patch: Patch, object: number, node: number): ShownObject {
  const { document } = patch;
  const kind = document.kind(node);
  const children = document.children(node);
  const parts = isScalar(kind)
    ? [node]
    : kind === Kind.Map
      ? children.flatMap((entry) => document.children(entry))
      : children;
  const labels = kind === Kind.Object ? document.shape(node).labels : undefined;
  return { object, type: typeOf(document, node), labels, values: parts.map((part) => valueAt(patch, part)) };
}

function text(shown: Shown): string {
  return "object" in shown ? `#${shown.object}` : show(shown.value);
}

function listed(values: readonly Shown[], limit: number, labels?: readonly string[]): string {
  const parts = values
    .slice(0, limit)
    .map((shown, index) => (labels?.length ? `${step("", labels[index])}: ` : "") + text(shown));
  return [...parts, ...(values.length > limit ? [`... ${values.length - limit} more`] : [])].join(", ");
}

function describeEdit({ edit, key, at, count, values }: ShownEdit, limit: number): string {
  if (edit === "bytes") return `write ${count} bytes, from byte ${at} on`;
  if (edit === "splice")
    return `at ${at} ${[count && `remove ${count}`, values.length && `insert ${listed(values, limit)}`].filter(Boolean).join(", ")}`;
  const isWhole = edit === "set" && key && "value" in key && key.value === undefined;
  return [edit, ...(key && !isWhole ? [text(key)] : []), ...values.map((shown) => `= ${text(shown)}`)].join(" ");
}

/** A state has no links, so its objects form an ordinary document. */
export function stateAsSave(name: string, bytes: number, { document, root }: Patch): Save {
  document.root = root;
  return { name, document, format: "binary", rootTag: undefined, bytes, gzipBytes: undefined };
}

export function writerName(writer: number): string {
  return writer.toString(16).padStart(14, "0");
}

/** @param limit How many edits, objects and values of each to print. JSON has them all. */
export function printPatch(
  out: Printer,
  file: string,
  bytes: number,
  patch: Patch,
  asJson: boolean,
  limit: number,
): void {
  const { document, number } = patch;
  const [writer, previous] = [patch.writer, patch.previous].map(writerName);
  const edits = [...patch.edits].flatMap(([id, list]) => list.map((saved) => editOf(patch, id, saved)));
  const added = patch.objects.map(({ id }, slot) => objectOf(patch, id, document.targets[slot]));
  const versions = [...(document.versions ?? [])];
  if (asJson)
    return out.json({
      file,
      format: "patch",
      bytes,
      number,
      writer,
      previous,
      versions: Object.fromEntries(versions),
      edits,
      added,
    });

  out.line(
    ["bold", file],
    `: patch ${number} by writer ${writer}${previous === writer ? "" : `, after ${previous}`}, ${bytes} bytes`,
  );
  if (versions.length) out.line(`Versions: ${versions.map((pair) => pair.join(" ")).join(", ")}`);
  const section = <T extends { object: number }>(title: string, rows: T[], describe: (row: T) => string): void => {
    if (rows.length) out.lines(`\n${title} (${rows.length}):`);
    for (const row of rows.slice(0, limit)) out.line("  ", ["cyan", `#${row.object}`], ` ${describe(row)}`);
    if (rows.length > limit) out.line("  ", ["dim", `... ${rows.length - limit} more`]);
  };
  section("Edits", edits, (edit) => describeEdit(edit, limit));
  section("Added objects", added, ({ type, labels, values }) => `${type} ${listed(values, limit, labels)}`.trimEnd());
}
