// Writing containers under the .NET class that `t.named` states or implies.
import { Kind, Mark } from "../document/document";
import { NO_FIELDS } from "../document/shape";
import { containerKind, isBuiltIn } from "../document/tags";
import { Form, isContainer } from "../model/built-ins";
import { fitsDeeply } from "../model/check";
import type { ClassInfo } from "../model/class-info";
import type { ClassTable } from "../model/class-table";
import { itemOfSubtype } from "../model/covariance";
import { argumentsOf, bare, isAbstract, qualified } from "../model/dotnet-names";
import { type Declared, TypeKind } from "../model/type";
import { usualName } from "../model/type-names";
import { savedClasses } from "../walk/saved-classes";
import type { Output } from "./output";

/** The class to write for a container. */
export interface ContainerClass {
  readonly name: string;
  /** Whether the field's own type would not lead Dec to it. */
  readonly isStated: boolean;
  /** Formats have no tag for it, so the container goes inside an object of this class, as XML input has it. */
  readonly wraps: boolean;
}

/** Whether an instance's class must be written although it is the declared one: the C# field has another type. */
export function isNamedOtherwise({ dotnet }: Declared, { name = "" }: ClassInfo): boolean {
  return dotnet !== undefined && dotnet !== name && bare(qualified(dotnet)) !== bare(name);
}

/** Whether an object's nodes depend on the type that it is written under. A typed array's do if it has a name. */
export function dependsOnType({ form }: ClassInfo, { dotnet }: Declared): boolean {
  return isContainer(form) || (form === Form.Block && dotnet !== undefined);
}

/** Whether a container that formats tag with this name can be read back as the type. */
function canTag(name: string, { kind }: Declared): boolean {
  const tagged = containerKind(name);
  if (tagged === Kind.Map) return kind === TypeKind.Map || kind === TypeKind.Dict;
  if (tagged === Kind.Set) return kind === TypeKind.Set || kind === TypeKind.Array;
  return tagged === Kind.List || !isBuiltIn(name);
}

/** The types that take any collection of a subtype. Other interfaces, and array types, take only an array of one. */
const COVARIANT = /^object$|\b(?:IEnumerable|IReadOnly(?:List|Collection))\b/;

function itemsOf(name: string): string {
  return argumentsOf(name).map(qualified).join();
}

function containerClass(name: string, isStated: boolean): ContainerClass {
  return { name, isStated, wraps: !isBuiltIn(name) };
}

/** Decides the classes of one call's named containers. */
export class ContainerClasses {
  readonly #classes: ClassTable;
  readonly #usual = new Map<Declared, ContainerClass>();

  constructor(classes: ClassTable) {
    this.#classes = classes;
  }

  of(container: object, type: Declared): ContainerClass {
    let usual = this.#usual.get(type);
    if (!usual) this.#usual.set(type, (usual = this.#usualFor(type)));
    const saved = savedClasses.get(container);
    if (!saved || saved.declared !== type.dotnet) return usual;
    const { name, inline } = saved;
    if (name === usual.name) return inline ? containerClass(name, true) : usual;
    // Under a concrete type, another of .NET's own classes can only be left from before the field had its name.
    const fits = !isBuiltIn(name) || (usual.isStated && canTag(name, type) && itemsOf(name) === itemsOf(usual.name));
    return fits || this.#isOfSubtype(container, name, type) ? containerClass(name, true) : usual;
  }

  /** Whether a collection of a subtype may stand in a field of this type, and still holds nothing else. */
  #isOfSubtype(container: object, name: string, type: Declared): boolean {
    const field = bare(type.dotnet as string);
    const isCovariant = COVARIANT.test(field) || (name.endsWith("]") && (field.endsWith("]") || isAbstract(field)));
    const item = isCovariant && canTag(name, type) && itemOfSubtype(name, type, this.#classes);
    if (!item) return false;
    return (
      item.kind === TypeKind.Raw || [...(container as unknown[])].every((each) => fitsDeeply(item, each, this.#classes))
    );
  }

  #usualFor(type: Declared): ContainerClass {
    // A boxed or shared `(int, int)?` is just a tuple.
    const name = qualified(type.dotnet as string).replace(/^System\.Nullable<(.*)>$/, "$1");
    const isStated = isAbstract(name);
    if (!isStated && canTag(name, type)) return containerClass(name, false);
    const usual = usualName(type, this.#classes);
    const isArray = name === "System.Array" && type.kind === TypeKind.Array;
    return containerClass(isArray ? qualified(`${argumentsOf(usual)[0]}[]`) : usual, isStated);
  }
}

/** Dec has Base64 for `byte[]` alone. Writes bytes of any other class item by item; `false` if these are not such. */
export function writeByteList(out: Output, value: object, type: Declared, { name }: ContainerClass): boolean {
  if (type.kind !== TypeKind.Block || type.block !== "Uint8Array" || name === "System.Byte[]") return false;
  const { document } = out;
  const bytes = value as Uint8Array;
  out.count(bytes.length);
  const node = document.add(Kind.List | Mark.Implied, 0);
  for (const byte of bytes) document.add(Kind.Int, byte);
  document.close(node, bytes.length);
  return true;
}

/** Gives its class to the container that has just been written at `node`, or inside it if the class `wraps`. */
export function stateClass({ document }: Output, node: number, given: ContainerClass, shared: boolean): void {
  const { name, isStated, wraps } = given;
  if (wraps) document.close(node, document.storeShape(NO_FIELDS.wrapper.named(name)));
  else if (isStated || shared) document.setTypeName(node, name);
  if (isStated) document.kinds[node] = (document.kinds[node] & ~Mark.Implied) | Mark.Tagged;
}
