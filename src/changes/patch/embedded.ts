// What `t.raw` and `keepUnknown` have kept goes into a patch as a binary save of its own.
import { capture } from "../../core/capture/capture";
import { Kind } from "../../core/document/document";
import { Shape } from "../../core/document/shape";
import { RAW } from "../../core/model/type";
import { restore } from "../../core/restore/restore";
import { type Kept, KeptNode, RawValue } from "../../core/walk/kept";
import type { Settings } from "../../core/walk/settings";
import { decodeBinary } from "../../formats/binary/decode";
import { encodeBinary } from "../../formats/binary/encode";
import { damaged } from "./layout";

export function writeRaw(raw: RawValue, settings: Settings): Uint8Array {
  const document = capture(raw, RAW, settings);
  const bytes = encodeBinary(document, settings);
  document.release();
  return bytes;
}

export function readRaw(bytes: Uint8Array, settings: Settings): RawValue {
  const raw = restore(decodeBinary(bytes, settings), RAW, settings);
  return raw instanceof RawValue ? raw : damaged(settings, "its unknown data is empty");
}

export function writeKept({ fields, versions }: Kept, settings: Settings): Uint8Array {
  const node = new KeptNode();
  node.kind = Kind.Object;
  node.value = Shape.of(undefined, [...fields.keys()]);
  node.children = [...fields.values()];
  return writeRaw(new RawValue(node, versions), settings);
}

export function readKept(bytes: Uint8Array, settings: Settings): Kept {
  const { node, versions } = readRaw(bytes, settings);
  const shape = node.value;
  if (!(shape instanceof Shape) || shape.wraps) return damaged(settings, "its unknown fields have no labels");
  return { fields: new Map(shape.labels.map((label, index) => [label, node.children[index]])), versions };
}
