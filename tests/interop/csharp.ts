// C# for the cases' types, and a program in which the real serializers read files and write them back.

const quoted = (text) =>
  JSON.stringify(text).replace(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
const NAMES = { guid: "Guid", date: "DateTime", bytes: "byte[]" };

function typeName(type) {
  if (typeof type === "string") return NAMES[type] ?? type;
  if (type.nullable) return `${typeName(type.nullable)}?`;
  if (type.tuple) return `ValueTuple<${type.tuple.map(typeName)}>`;
  return type.map
    ? `Dictionary<${type.map.map(typeName)}>`
    : type.set
      ? `HashSet<${typeName(type.set)}>`
      : `List<${typeName(type.list)}>`;
}

function xmlAttributes({ label, type, emitDefault, xml: { as, item, wrapped, choices } }) {
  if (choices) return Object.entries(choices).map(([name, choice]) => `XmlElement(${quoted(name)}, typeof(${choice}))`);
  if (as === "attribute" || as === "text") return [as === "text" ? "XmlText" : `XmlAttribute(${quoted(label)})`];
  if (type.list && wrapped === false) return [`XmlElement(${quoted(item ?? label)})`];
  if (type.list) return [`XmlArray(${quoted(label)})`, ...(item ? [`XmlArrayItem(${quoted(item)})`] : [])];
  return [
    `XmlElement(${quoted(label)}${emitDefault && (type === "string" || type.nullable) ? ", IsNullable = true" : ""})`,
  ];
}

function declaration(
  key,
  { name, namespace, base, isReference, extensible, fields, enum: members, flags }: any,
  all,
  plain,
) {
  const naming = `Namespace = ${quoted(namespace)}`;
  const contract = plain
    ? `XmlType(${quoted(name)}, ${naming}), XmlRoot(${quoted(name)}, ${naming})`
    : `DataContract(Name = ${quoted(name)}, ${naming}${isReference ? ", IsReference = true" : ""})`;
  if (members) {
    const list = Object.entries(members).map(
      ([text, value], index) => `[EnumMember(Value = ${quoted(text)}), XmlEnum(${quoted(text)})] M${index} = ${value}`,
    );
    return `[${contract}${flags ? ", Flags" : ""}] public enum ${key} { ${list} }`;
  }
  const body = fields.map((field, index) => {
    const { label, type, order, required, emitDefault } = field;
    const member = `DataMember(Name = ${quoted(label)}, IsRequired = ${!!required}, EmitDefaultValue = ${emitDefault !== false}${order === null || order === undefined ? "" : `, Order = ${order}`})`;
    return `[${plain ? xmlAttributes({ xml: {}, ...field }) : member}] public ${typeName(type)} ${key}${index};`;
  });
  if (extensible) body.push("public ExtensionDataObject ExtensionData { get; set; }");
  const known = Object.keys(all)
    .filter((other) => !all[other].enum)
    .map((other) => `, ${plain ? "XmlInclude" : "KnownType"}(typeof(${other}))`);
  return `[${contract}${known.join("")}] public class ${key}${base ? ` : ${base}` : extensible ? " : IExtensibleDataObject" : ""} { ${body.join(" ")} }`;
}

export interface Job {
  description: any;
  format: string;
  input: string;
  output: string;
}

/** A job that fails writes the exception in place of its output. */
export function program(jobs: Job[]): string {
  const namespaces = jobs.map(({ description: { types }, format }, index) => {
    const declarations = Object.entries(types).map(([key, type]) =>
      declaration(key, type, types, format === "xml-serializer"),
    );
    return `namespace Job${index} {\n${declarations.join("\n")}\n}`;
  });
  const calls = jobs.map(
    ({ description, format, input, output }, index) =>
      `Run(typeof(Job${index}.${description.root}), ${quoted(format)}, ${!!description.preserveReferences}, ${quoted(input)}, ${quoted(output)});`,
  );
  return `
using System;
using System.Collections.Generic;
using System.IO;
using System.Runtime.Serialization;
using System.Runtime.Serialization.Json;
using System.Xml;
using System.Xml.Serialization;

${namespaces.join("\n")}

static class Program {
  static void Run(Type type, string format, bool preserve, string from, string to) {
    try {
      using (var input = File.OpenRead(from))
      using (var output = File.Create(to)) {
        if (format == "xml-serializer") {
          var plain = new XmlSerializer(type);
          using (var writer = XmlWriter.Create(output, new XmlWriterSettings { NewLineHandling = NewLineHandling.Entitize }))
            plain.Serialize(writer, plain.Deserialize(XmlReader.Create(input)));
          return;
        }
        var serializer = format == "json"
          ? (XmlObjectSerializer)new DataContractJsonSerializer(type)
          : new DataContractSerializer(type, new DataContractSerializerSettings { PreserveObjectReferences = preserve });
        serializer.WriteObject(output, serializer.ReadObject(input));
      }
    } catch (Exception error) {
      File.WriteAllText(to, "FAILED " + error);
    }
  }

  static void Main() {
    ${calls.join("\n    ")}
  }
}`;
}
