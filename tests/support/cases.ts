// Builds classes and values from the JSON that describes a case. `tests/cases/README.md` gives its form.
import { ref, Registry, t } from "recordable";

const PRIMITIVES = {
  int: t.int,
  long: t.long,
  float: t.float,
  double: t.number,
  bool: t.boolean,
  decimal: t.decimal,
  guid: t.guid,
  date: t.date,
  object: t.any,
};
const REFERENCES = { string: t.string, bytes: t.bytes, type: t.classRef() };

/** @param modify Applies a field's modifiers to the recorder. */
export function buildModel(types, modify = (recorder, field) => (field.shared ? recorder.shared() : recorder)) {
  const registry = new Registry();
  const classes: Record<string, any> = {};

  const typeOf = (type): any => {
    if (typeof type !== "string") {
      if (type.nullable) return t.nullable(typeOf(type.nullable));
      if (type.map) return t.nullable(t.map(typeOf(type.map[0]), typeOf(type.map[1])));
      if (type.tuple) return t.nullable(t.tuple(...type.tuple.map(typeOf)));
      return t.nullable(type.set ? t.set(typeOf(type.set)) : t.array(typeOf(type.list ?? type.array)));
    }
    if (types[type]?.enum) return (types[type].flags ? t.flags : t.enum)(types[type].enum, type);
    return PRIMITIVES[type] ?? t.nullable(REFERENCES[type] ?? classOf(type));
  };

  const initialOf = (type) =>
    ({ int: 0, float: 0, double: 0, long: 0n, bool: false })[type] ?? (types[type]?.enum ? 0 : null);

  function classOf(name) {
    if (classes[name]) return classes[name];
    const { base, fields = [], text, extensible } = types[name];
    const Base = base ? classOf(base) : class {};
    const type = (classes[name] = class extends Base {
      constructor() {
        super();
        for (const field of fields) this[field.label] = initialOf(field.type);
      }
      record(recorder) {
        super.record?.(recorder);
        for (const field of fields) {
          if (field.asThis) recorder.recordAsThis(ref(this, field.label), typeOf(field.type));
          else modify(recorder, field).record(ref(this, field.label), field.label, typeOf(field.type));
        }
      }
    });
    const asText = { write: (value) => value.text, read: (saved) => Object.assign(new type(), { text: saved }) };
    registry.register(type, name, text ? { text: asText } : { keepUnknown: extensible });
    return type;
  }

  for (const name of Object.keys(types)) if (!types[name].enum) classOf(name);

  function valueOf(json, ids = new Map()) {
    if (typeof json !== "object" || json === null) return json;
    const inner = (part) => valueOf(part, ids);
    const named = (object) => (ids.set(json.$id, object), object);
    if ("$ref" in json) return ids.get(json.$ref);
    if ("$long" in json) return BigInt(json.$long);
    if ("$num" in json) return Number(json.$num);
    if ("$enum" in json) return json.$enum;
    if ("$date" in json) return new Date(json.$date);
    if ("$bytes" in json) return named(Uint8Array.from(json.$bytes));
    if ("$list" in json) return json.$list.reduce((list, item) => (list.push(inner(item)), list), named([]));
    if ("$set" in json) return json.$set.reduce((set, item) => set.add(inner(item)), named(new Set()));
    if ("$map" in json)
      return json.$map.reduce((map, [key, item]) => map.set(inner(key), inner(item)), named(new Map()));
    const object = named(new classes[json.$class]());
    if ("$text" in json) object.text = json.$text;
    for (const [label, field] of Object.entries(json.fields ?? {})) object[label] = inner(field);
    return object;
  }

  return { registry, classes, typeOf, valueOf };
}
