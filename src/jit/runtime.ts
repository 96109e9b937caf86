// All that generated code may use of the rest of the library. The compiler checks these names, and a test checks that the
// code uses no others. So a member cannot be renamed without the templates being noticed.
import type { Capture } from "../core/capture/capture";
import type { Comparing } from "../core/checkpoint/comparing";
import type { Journal } from "../core/checkpoint/journal";
import type { Rewind } from "../core/checkpoint/rewind";
import type { Save } from "../core/checkpoint/save";
import { NUMBER, type Slots } from "../core/checkpoint/slots";
import type { Clone } from "../core/clone/clone";
import type { Document } from "../core/document/document";
import type { Trail } from "../core/report/trail";
import type { Restore } from "../core/restore/restore";
import type { Frame } from "../core/walk/frame";
import { Assembly } from "../core/walk/initial-instances";
import { KEEP } from "../core/walk/keep";
import type { Shared } from "../core/walk/reading";
import { isSameList } from "../core/walk/rest";
import { remainder } from "./plan/rest";

export const RUNTIME = {
  Assembly,
  KEEP,
  NUMBER,
  isSameList,
  remainder,
  getPrototypeOf: Object.getPrototypeOf,
  is: Object.is,
};

type Members<T, Names extends keyof T> = Names;

/** The members that the code may use, by the name of the variable that holds their object. */
export interface Surface {
  walk:
    | Members<
        Capture | Clone | Restore | Save | Rewind,
        "place" | "depth" | "codedDepth" | "eager" | "trail" | "settings"
      >
    | Members<Capture | Clone | Restore | Save | Rewind, "count" | "admit" | "recordThrew" | "notAssigned">
    | Members<Clone | Restore, "fills" | "wantsSpare" | "constructorThrew" | "finishLater" | "queue" | "share">
    | Members<Clone | Restore, "fill" | "settle" | "noteContainer" | "mustQueue">
    | Members<Clone, "twins">
    | Members<Restore, "built" | "document">
    | Members<Capture, "claims" | "shared" | "fields" | "noteVersions" | "nameType">
    | Members<Save, "values" | "moment" | "byRecord">
    | Members<Rewind, "start" | "savedKeys" | "journal" | "noteExchange">
    | Members<Comparing, "expected" | "differs" | "standsFor">;
  frame: Members<
    Frame,
    "shape" | "values" | "nodes" | "labels" | "inOrder" | "limit" | "object" | "assembly" | "extras"
  >;
  document: Members<Document, "add" | "addNumber" | "addRef" | "close" | "store" | "storeShape" | "length" | "targets">;
  trail: Members<Trail, "add">;
  assembly: Members<Assembly, "give">;
  shared: Members<Shared<unknown>, "value" | "place">;
  slots: Members<Slots, "length" | "reserve">;
  journal: Members<Journal, "note">;
}
