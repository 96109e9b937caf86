// The names that `t.named` gives: their parts, and how Dec spells them.
import { GENERIC, KEYWORDS, keywordOf } from "../document/tags";
import { type Declared, TypeKind } from "./type";

const ARRAY = /^(.*)\[(,*)]$/;
const IN_SYSTEM = /^(?:(?:Value)?Tuple|Nullable|Array|Type|Guid|Uri|TimeSpan|DateTime(?:Offset)?|(?:Date|Time)Only)$/;
const IN_GENERIC =
  /^(?:(?:I|IReadOnly|Sorted)?(?:List|Dictionary)|(?:I|IReadOnly|Sorted|Hash)Set|I(?:ReadOnly)?Collection|IEnumerable|Queue|Stack|LinkedList)$/;

/** Without `?` or `Nullable<>`, and with C#'s keyword in place of a name such as `System.UInt32`. */
export function bare(name: string): string {
  const inner = name
    .trim()
    .replace(/^(?:System\.)?Nullable<(.*)>$|^(.*)\?$/, "$1$2")
    .trim();
  const short = inner.replace(/^System\.(?:Xml\.)?/, "");
  return keywordOf(`System.${short}`) ?? short;
}

/** What the items of an array's name are, or the arguments of a generic one. Each further dimension is an array. */
export function argumentsOf(dotnet: string | undefined): string[] {
  const name = bare(dotnet ?? "");
  const array = ARRAY.exec(name);
  if (array) return [array[2] ? `${array[1]}[${array[2].slice(1)}]` : array[1]];
  const list = /^[^<{(]*[<{(](.*)[>})]$/.exec(name)?.[1];
  return list === undefined ? [] : splitArguments(list);
}

export function splitArguments(list: string): string[] {
  const parts = [""];
  let depth = 0;
  for (const character of list) {
    depth += Number("<{[(".includes(character)) - Number(">}])".includes(character));
    if (character === "," && !depth) parts.push("");
    else parts[parts.length - 1] += character;
  }
  return parts.map((part) => part.trim());
}

/** A name as Dec writes it: `Queue<int?>` is `System.Collections.Generic.Queue<System.Nullable<int>>`. */
export function qualified(spaced: string): string {
  const name = spaced.trim();
  if (name.endsWith("?")) {
    const inner = qualified(name.slice(0, -1));
    return /^(?:string|object)$|^System\.Collections\.|]$/.test(inner) ? inner : `System.Nullable<${inner}>`;
  }
  const array = ARRAY.exec(name);
  if (array) {
    // Dec 0.6.0 cannot read int[], and every release reads System.Int32[].
    const element = qualified(array[1]);
    return `${[...KEYWORDS].find(([, keyword]) => keyword === element)?.[0] ?? element}[${array[2]}]`;
  }
  const [, head = name, list] = /^([\w.]*)\s*[<{(](.*)[>})]$/.exec(name) ?? [];
  if (list === undefined) return keywordOf(name) ?? keywordOf(`System.${name}`) ?? withNamespace(name, false);
  // Dec drops the names of a tuple's parts.
  const parts = splitArguments(list).map((part) => qualified(head ? part : part.replace(/\s\w+$/, "")));
  return `${withNamespace(head || "ValueTuple", true)}<${parts.join(", ")}>`;
}

function withNamespace(name: string, isGeneric: boolean): string {
  if (IN_SYSTEM.test(name)) return `System.${name}`;
  if (!isGeneric) return name;
  if (IN_GENERIC.test(name)) return GENERIC + name;
  if (/^(?:Observable)?Collection$/.test(name)) return `System.Collections.ObjectModel.${name}`;
  return name === "ConcurrentDictionary" ? `System.Collections.Concurrent.${name}` : name;
}

/** Whether no value has this qualified name as its own class, so that Dec must be told which one to build. */
export function isAbstract(name: string): boolean {
  return /^(?:object|System\.Array|(?:\w+\.)*I[A-Z][a-z]\w*(?:<.*>)?)$/.test(name);
}

const spreads = /* @__PURE__ */ new WeakMap<Declared, Declared>();

/** The type with each collection's name passed down to its items, so that `List<uint>` holds `uint`. */
export function spread(type: Declared): Declared {
  let result = spreads.get(type);
  if (!result) spreads.set(type, (result = spreadAs(type, undefined)));
  return result;
}

/** @param inherited The name to take, if the type has none. */
export function spreadAs(type: Declared, inherited: string | undefined): Declared {
  const dotnet = type.dotnet ?? inherited;
  const names = argumentsOf(dotnet);
  let { item, key, detail } = type;
  if (type.kind === TypeKind.Array || type.kind === TypeKind.Set) key = item = spreadAs(item, names[0]);
  else if (type.kind === TypeKind.Map || type.kind === TypeKind.Dict)
    [key, item] = [spreadAs(key, names[0]), spreadAs(item, names[1])];
  else if (type.kind === TypeKind.Tuple) {
    const parts = type.parts.map((part, index) => spreadAs(part, names[index]));
    if (parts.some((part, index) => part !== type.parts[index])) detail = parts;
  }
  if (dotnet === type.dotnet && item === type.item && key === type.key && detail === type.detail) return type;
  return Object.assign(type.named(dotnet), { item, key, detail });
}
