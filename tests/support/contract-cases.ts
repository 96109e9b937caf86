import fs from "node:fs";
import path from "node:path";
import { contract, type ContractFormat } from "recordable/contract";
import { SaxesParser } from "saxes";
import { buildModel } from "./cases";

const FOLDER = path.join(__dirname, "../cases/contract");
const FILES: [string, ContractFormat][] = [
  ["contract.xml", "xml"],
  ["contract.json", "json"],
  ["document.xml", "xml-serializer"],
];

/** Classes, with their contracts, for a description in the form of a `case.json`. */
export function contractModel(description) {
  const { types, preserveReferences } = description;
  const shares = preserveReferences || Object.values<any>(types).some(({ isReference }) => isReference);
  const model = buildModel(types, (recorder, { order, required, emitDefault, xml = {} }) => {
    const choices =
      xml.choices &&
      Object.fromEntries(Object.entries<string>(xml.choices).map(([name, type]) => [name, model.classes[type]]));
    const hinted = recorder.hint({ order: order ?? undefined, emitDefault, ...xml, choices });
    return [hinted, hinted.required(), hinted.shared(), hinted.required().shared()][
      Number(!!required) + 2 * Number(!!shares)
    ];
  });
  for (const [key, { name, namespace, isReference, enum: members }] of Object.entries<any>(types)) {
    contract(members ?? model.classes[key], { name, namespace, isReference });
  }
  // A case spells a float short. Reading rounds it to 32 bits.
  const rounded = JSON.parse(JSON.stringify(description.value), (_, value) => {
    for (const { label, type } of types[value?.$class]?.fields ?? []) {
      if (type === "float" && typeof value.fields[label] === "number")
        value.fields[label] = Math.fround(value.fields[label]);
    }
    return value;
  });
  return {
    ...model,
    description,
    type: model.typeOf(description.root),
    written: model.valueOf(description.value),
    value: model.valueOf(rounded),
    options: { registry: model.registry, preserveReferences: !!preserveReferences },
  };
}

export const CONTRACT_CASES = fs.readdirSync(FOLDER).map((name) => {
  const files = fs.readdirSync(path.join(FOLDER, name));
  const read = (file) => fs.readFileSync(path.join(FOLDER, name, file), "utf8");
  return {
    name,
    read,
    documents: FILES.filter(([file]) => files.includes(file)).map(([file, format]) => ({ format, text: read(file) })),
    schemas: files.filter((file) => file.endsWith(".xsd")).map(read),
    ...contractModel(JSON.parse(read("case.json"))),
  };
});

const canonicalNumber = (text) =>
  /^-?\d+(\.\d+)?e[+-]?\d+$|^\d+\.\d{12,}$|^\d+0{9}$/i.test(text) ? String(Number(text)) : text;

/** XML with its prefixes and number spelling resolved, as nested arrays. */
export function resolvedXml(text) {
  const open: any[] = [{ children: [] }];
  const parser = new SaxesParser({ xmlns: true });
  parser.on("opentag", (tag) => {
    const attributes = {};
    for (const { uri, local, value } of Object.values(tag.attributes)) {
      const [prefix, name] = value.includes(":") ? value.split(":") : ["", value];
      const isName = local === "type" || (tag.prefix === "xs" && (local === "base" || local === "ref"));
      if (uri !== "http://www.w3.org/2000/xmlns/")
        attributes[`{${uri}}${local}`] = isName ? `{${parser.resolve(prefix) ?? ""}}${name}` : value;
    }
    const element = { name: `{${tag.uri}}${tag.local}`, attributes, text: "", children: [] };
    open.at(-1).children.push(element);
    open.push(element);
  });
  parser.on("text", (piece) => (open.at(-1).text += piece));
  parser.on("cdata", (piece) => (open.at(-1).text += `[CDATA]${piece}`));
  parser.on("closetag", () => {
    const element = open.pop();
    element.text = element.children.length ? element.text.trim() : canonicalNumber(element.text);
  });
  parser.write(text).close();
  return open[0].children[0];
}

/** JSON as its tokens, so that order and every digit count. */
export function resolvedJson(text) {
  return text
    .match(/"(?:[^"\\]|\\.)*"|[\w.+-]+|\S/g)
    .map((token) => canonicalNumber(token.replace(/^"(-?INF|NaN)"$/, "$1")));
}
