import { Sign, signOf } from "../../changes/patch/layout";
import { readPatch } from "../../changes/patch/read";
import { guarded } from "../../formats/codec";
import { laterClasses } from "../../formats/for-text";
import { Reporter } from "../../core/report/reporter";
import { census } from "./census";
import { type Command, Exit, wholeNumber } from "./command";
import { printPatch, stateAsSave, writerName } from "./patch";
import { describeFormat, displayName, openSound, readContent } from "./saves";
import { grow, nodeAt, printTree } from "./tree";

const number = (value: number): string => value.toLocaleString("en-US");

export const inspect: Command = {
  usage: "inspect FILE",
  about: "Show the format, versions, counts and size by class, and the content as a tree. For a patch, show its edits.",
  files: [1, 1],
  flags: {
    "path PATH": "Show only the tree below this path, such as entities[3].items.",
    "depth N": "Levels of the tree to open. Default 2.",
    "items N": "Items to show of each container. Default 20.",
  },
  async run({ files: [file], flags, out, options }) {
    const limits = { depth: wholeNumber(flags, "depth") ?? 2, items: wholeNumber(flags, "items") ?? 20 };
    const path = (flags.path as string | undefined) ?? "";
    const read = readContent(file, options);
    const [, content] = await read;
    const name = displayName(file);
    const sign = signOf(content);
    const patch = sign && readPatch(content, sign, new Reporter({ ...options, sourceName: name }));
    if (patch?.sign === Sign.Patch) {
      printPatch(out, name, content.length, patch, flags.json === true, limits.items);
      return Exit.Ok;
    }
    const save = patch ? stateAsSave(name, content.length, patch) : await openSound(file, options, read);
    const { document, format, rootTag, bytes, gzipBytes } = save;

    return guarded(new Reporter(options), () => {
      const { values, objects, shared, classes, pathOf } = census(document);
      const tree = grow(document, nodeAt(document, path), path, limits, pathOf);
      const versions = [...(document.versions ?? [])];
      const { formatVersion } = laterClasses(document);
      if (flags.json) {
        const head = { file: save.name, format, formatVersion, rootTag, bytes, gzipBytes };
        out.json({ ...head, versions: Object.fromEntries(versions), values, objects, shared, classes, tree });
        return Exit.Ok;
      }
      if (flags.path === undefined) {
        const packed = gzipBytes === undefined ? "" : ` (${number(gzipBytes)} with gzip)`;
        out.line(
          ["bold", save.name],
          `: ${describeFormat(save)}, format version ${formatVersion}, ${number(bytes)} bytes${packed}`,
        );
        if (patch) out.line(`A tracker's state after change ${patch.number}, by writer ${writerName(patch.writer)}`);
        out.line(`${number(values)} values, ${number(objects)} objects, ${number(shared)} shared`);
        if (versions.length)
          out.line(`Versions: ${versions.map(([name, version]) => `${name} ${version}`).join(", ")}`);
        out.line();
        out.line(["dim", `${"count".padStart(10)} ${"~bytes".padStart(12)}  class`]);
        for (const row of classes)
          out.line(`${number(row.count).padStart(10)} ${number(row.bytes).padStart(12)}  `, ["cyan", row.name]);
        out.line();
      }
      printTree(out, tree, path || "(root)");
      return Exit.Ok;
    });
  },
};
