import type { Declared } from "./type";

/** The enums that have been given a .NET name, so that a field with no type of its own can read one. */
export const namedEnums = /* @__PURE__ */ new Map<string, Declared>();
