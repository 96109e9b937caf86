// Writes docs/api.md from the doc comments in src. With --check it writes nothing, and fails if the page is stale.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import process from "node:process";
import { Application, Context, Converter, ReflectionKind, TypeScript as ts } from "typedoc";
import { load as loadMarkdown, MarkdownTheme } from "typedoc-plugin-markdown";

const PAGE = "docs/api.md";

const HEAD = `<!-- Generated from the doc comments in src. Edit those, and then: npm run docs -->

# API

Every export, with its signature. [The guide](guide.md) explains the terms, and [the reference](reference.md#imports) says
where each import runs. Start at [RecorderStatics](#recorderstatics) for calls such as \`Recorder.write\`,
[FieldRecorder](#fieldrecorder) for the inside of \`record\`, [Types](#types) for \`t\`, and [Options](#options) for the
options of every call. A type that is marked as not exported is here because a signature uses it.`;

/** The source file of each entry point in package.json, by the name that users import. */
function entryPoints() {
  const files = fs.readdirSync("src", { recursive: true }).map((file) => `src/${file.replaceAll(path.sep, "/")}`);
  const subpaths = Object.keys(JSON.parse(fs.readFileSync("package.json", "utf8")).exports);
  const sourceOf = (name) => files.find((file) => new RegExp(`^src(/\\w+)?${name}/index.ts$`).test(file));
  return new Map(
    subpaths
      .filter((subpath) => subpath !== "./package.json")
      .map((subpath) => subpath.slice(1))
      .map((name) => [`recordable${name}`, name ? sourceOf(name) : "src/index.ts"]),
  );
}

const notExported = new Set();

/** Names each module as users import it, and adds the types that signatures use and no entry point exports. */
function completeModules(app, entries) {
  const used = new Map();
  const { createSymbolReference } = Context.prototype;
  Context.prototype.createSymbolReference = function (symbol, ...rest) {
    let module = this.scope;
    while (module.parent && !module.kindOf(ReflectionKind.Module)) module = module.parent;
    if (!used.has(symbol)) used.set(symbol, module);
    return createSymbolReference.call(this, symbol, ...rest);
  };

  app.converter.on(Converter.EVENT_RESOLVE_BEGIN, (context) => {
    for (const module of context.project.getReflectionsByKind(ReflectionKind.Module)) {
      const { fileName } = context.getSymbolFromReflection(module).declarations[0];
      [module.name] = [...entries].find(([, file]) => path.resolve(file) === path.resolve(fileName));
    }
    context.setActiveProgram(context.programs[0]);
    // Converting a type adds those that it uses to the map, so the loop reaches them too.
    for (const [symbol, module] of used) {
      const isType = symbol.flags & (ts.SymbolFlags.Interface | ts.SymbolFlags.TypeAlias | ts.SymbolFlags.Class);
      const isOurs = symbol.declarations?.every((node) => !node.getSourceFile().isDeclarationFile);
      if (!isType || !isOurs || context.getReflectionFromSymbol(symbol)) continue;
      context.converter.convertSymbol(context.withScope(module), symbol);
      const added = context.getReflectionFromSymbol(symbol);
      // The name that src/api.ts imports it by, since the export has the same one.
      if (added.name === "Recorder") added.name = "FieldRecorder";
      notExported.add(added);
    }
    context.setActiveProgram(undefined);
    // An option is described once, in the interface that declares it.
    for (const member of context.project.getReflectionsByKind(ReflectionKind.SomeMember))
      if (member.inheritedFrom) context.project.removeReflection(member);
  });
}

/** A signature shows its parameters and result, so the sections that would repeat them are left out. */
class CompactTheme extends MarkdownTheme {
  getRenderContext(page) {
    const context = super.getRenderContext(page);
    const { partials, helpers } = context;
    const { memberContainer } = partials;
    const typeParameter = ({ name, type, default: standard }) =>
      name + (type ? ` extends ${type}` : "") + (standard ? ` = ${standard}` : "");
    helpers.getTypeParameters = (parameters) => parameters.map(typeParameter).join(", ");
    partials.signature = (model, { accessor, multipleSignatures }) => {
      const comment = model.comment ?? (multipleSignatures ? undefined : model.parent.comment);
      const notes = (model.parameters ?? []).filter((parameter) => parameter.comment);
      return [
        partials.signatureTitle(model, { accessor }),
        comment ? partials.comment(comment) : "",
        ...notes.map(({ name, comment }) => `- \`${name}\`: ${partials.comment(comment)}`),
      ].join("\n\n");
    };
    partials.memberContainer = (model, options) =>
      memberContainer(model, options).replace(/^#+ .*/, (title) =>
        notExported.has(model) ? `${title}\n\n_Not exported._` : title,
      );
    return context;
  }
}

/** The plugin writes a file for each module. This joins them, and points each link at the heading of its name. */
function join(folder, names) {
  const sections = names.map((name) => {
    const text = fs.readFileSync(path.join(folder, `${name.replace("/", ".")}.md`), "utf8");
    return `## ${name}\n\n${text.replace(/^#/gm, "##")}`;
  });
  const text = sections
    .join("\n\n")
    .replace(/^#+ (?:Call Signature|Constructor)\n|<a id="[^"]*"><\/a> ?/gm, "")
    .replace(/^#+ Extended by\n\n(?:- .*\n)+|^\*{3}$| +$/gm, "")
    .replace(/\n{3,}/g, "\n\n");

  // GitHub numbers the anchors of headings that have the same text.
  const [counts, anchors] = [new Map([["api", 1]]), new Map()];
  const contents = [];
  for (const [, marks, title] of text.matchAll(/^(#+) (.*)/gm)) {
    const slug = title
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-");
    const count = counts.get(slug) ?? 0;
    const anchor = count ? `${slug}-${count}` : slug;
    counts.set(slug, count + 1);
    if (marks === "##") contents.push(`\n- [\`${title}\`](#${anchor})`);
    if (marks !== "###" || anchors.has(title)) continue;
    anchors.set(title, anchor);
    if (![...notExported].some(({ name }) => name === title)) contents.push(` · [${title}](#${anchor})`);
  }
  const body = text.replace(/\[`?([\w.]+)`?\]\((?:recordable[\w.]*\.md)?#[^)]*\)/g, (_, name) =>
    anchors.has(name) ? `[\`${name}\`](#${anchors.get(name)})` : `\`${name}\``,
  );
  return `${HEAD}\n${contents.join("")}\n\n${body.trim()}\n`;
}

async function generate(folder) {
  const entries = entryPoints();
  const app = await Application.bootstrapWithPlugins({
    options: "scripts/typedoc.json",
    entryPoints: [...entries.values()],
    plugin: [loadMarkdown],
    out: folder,
  });
  app.renderer.defineTheme("compact", CompactTheme);
  completeModules(app, entries);
  const project = await app.convert();
  if (project) app.validate(project);
  if (project) await app.generateOutputs(project);
  if (app.logger.hasErrors() || app.logger.hasWarnings()) throw new Error("TypeDoc reported the problems above.");
  return join(folder, [...entries.keys()]);
}

const folder = fs.mkdtempSync(path.join(os.tmpdir(), "recordable-api-"));
const page = await generate(folder).finally(() => fs.rmSync(folder, { recursive: true, force: true }));
if (!process.argv.includes("--check")) fs.writeFileSync(PAGE, page);
else if (fs.readFileSync(PAGE, "utf8").replaceAll("\r\n", "\n") !== page) {
  process.stderr.write(`${PAGE} is stale. Run: npm run docs\n`);
  process.exitCode = 1;
}
