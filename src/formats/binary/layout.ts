// The constants of the binary format. `docs/format-binary.md` specifies it.

/** The first byte is no character's start in UTF-8, so text is never mistaken for binary. */
export const MAGIC = [0x89, 0x52, 0x45, 0x43];
export const CHECKSUM_BYTES = 4;

/** Only a string up to this length may be used by more than one value, so that a small file cannot ask for much work. */
export const MAX_REUSED_LENGTH = 64;

/** The first byte of a value. A byte below `ShortObject` is that integer. */
export const enum Op {
  /** Plus a layout index below 64. */
  ShortObject = 0x80,
  /** Plus a count below 16. */
  ShortImpliedList = 0xc0,
  ShortList = 0xd0,
  Null = 0xe0,
  Undefined,
  Hole,
  False,
  True,
  Positive,
  Negative,
  Number32,
  Number64,
  Float,
  Date,
  NextString,
  NextImpliedString,
  String,
  ImpliedString,
  Text,
  BigInt,
  RegExp,
  ClassName,
  Block,
  List,
  Set,
  Map,
  Object,
  NewRef,
  Ref,
  /** Prefixes: they qualify the value that follows. */
  Marks,
  TypeName,
}

export const enum TextEncoding {
  Utf8,
  Utf16,
}

/** In a layout's first byte, beside its marks. */
export const WRAPS = 1;

export function isBinary(bytes: Uint8Array): boolean {
  return (
    bytes[0] === MAGIC[0] || (bytes[1] === MAGIC[1] && bytes[2] === MAGIC[2] && bytes[3] === MAGIC[3] && bytes[4] < 9)
  );
}
