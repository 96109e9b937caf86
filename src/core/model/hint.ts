import type { Class } from "./class";

/** Layout advice for data contracts. The other formats ignore it. */
export interface Hint {
  /** The member's place, as `DataMember.Order`. Default: before those that have one, in the order of their names. */
  order?: number;
  /** Whether to write null, 0 and false, as `DataMember.EmitDefaultValue`. Default `true`. */
  emitDefault?: boolean;
  /**
   * Where the value goes in XML. Default `"element"`. The others are written only in XmlSerializer's layout: in that of
   * data contracts the member is an element, though `"attribute"` and `"text"` are read there too.
   * `"any"` is a `t.raw`, or a list of them, that takes the elements that no other member does. `"items"` is a
   * list of a class whose members are laid directly in the list's owner, one item for each element.
   */
  as?: "element" | "attribute" | "text" | "cdata" | "any" | "items";
  /** The name of the element or attribute. Default: the label. */
  name?: string;
  /** Its namespace. Default: the class's for an element, and none for an attribute. */
  namespace?: string;
  /** For `as: "any"`: the namespaces of the elements that it takes, where `""` is none. Default: all. */
  namespaces?: readonly string[] | { readonly except: readonly string[] };
  /** The text that an empty element stands for, as a schema's `default`. Default: none. */
  default?: string;
  /** The choices that the member lies in, outermost first, each with its branch. Only one branch may be set. Default: none. */
  choice?: Readonly<Record<string, number>>;
  /** Gives the value to write in XML, with a warning, if no branch of the member's choice is set. Default: none. */
  fallback?: () => unknown;
  /** For XmlSerializer's layout: the element name of a list's items. Default: that of their type. */
  item?: string;
  /** For XmlSerializer's layout: whether a list has an element around its items. Default `true`. */
  wrapped?: boolean;
  /** For XmlSerializer's layout: element names, and the class that each stands for. Default: none. */
  choices?: Readonly<Record<string, Class>> | ReadonlyMap<string, Class>;
}
