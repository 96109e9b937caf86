import { type Document, hasChildren, Kind } from "../document/document";
import { isPlain } from "../document/tags";
import { type Declared, TypeKind } from "../model/type";

/**
 * Whether a shared value is, or its containers hold, a reference to an object that does not exist yet.
 *
 * @param exists For a slot: whether its object does; `undefined` if nothing has begun to read it.
 */
export function leadsToUnbuilt(
  document: Document,
  start: number,
  declared: Declared,
  exists: (slot: number) => boolean | undefined,
): boolean {
  const nodes = new Map([[start, declared]]);
  for (const [node, type] of nodes) {
    const kind = document.kind(node);
    if (kind === Kind.Ref) {
      const state = exists(document.data[node]);
      if (state === false) return true;
      if (state === undefined) nodes.set(document.resolve(node), type);
    }
    const shape = kind === Kind.Object ? document.shape(node) : undefined;
    const isInstance = type.kind === TypeKind.Class || (shape?.name !== undefined && !isPlain(shape.name));
    if (!hasChildren(kind) || isInstance) continue;
    document.children(node).forEach((child, index) => {
      const isEntry = !shape && (kind === Kind.Map || type.kind === TypeKind.Map || type.kind === TypeKind.Dict);
      if (isEntry) document.children(child).forEach((part, at) => nodes.set(part, at ? type.item : type.key));
      else
        nodes.set(
          child,
          (type.kind === TypeKind.Object ? type.member(shape?.labels[index] ?? "") : type.at(index)) ?? type.item,
        );
    });
  }
  return false;
}
