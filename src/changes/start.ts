// The first entries of a ledger: from a live value, or from the bytes of a state.
import { load } from "../core/checkpoint/into";
import { isObject } from "../core/model/built-ins";
import { unsupported } from "../core/model/check";
import { misuse, NOWHERE } from "../core/report/error";
import { describe } from "../core/report/wording";
import { SHARED } from "../core/walk/modifiers";
import type { Settings } from "../core/walk/settings";
import { fieldType } from "../core/walk/walk";
import { Binder } from "./binder";
import { Builder } from "./builder";
import { checkSize, commit } from "./commit";
import { within } from "./enact";
import { Entry, type Field } from "./entry";
import type { Ledger } from "./ledger";
import type { Patch } from "./patch/read";
import { Reader } from "./reader";

function rootPlace({ options }: Ledger): Field {
  return { type: fieldType(options.type, SHARED), modifiers: SHARED };
}

export function startFrom(ledger: Ledger, value: unknown): void {
  const reader = new Reader(ledger);
  const object = reader.unwrapped(value);
  if (!isObject(object) || reader.isCell(value))
    misuse(
      `A tracker needs an object whose content changes, found ${describe(value)}. Track the object that holds it.`,
    );
  const info = reader.classOf(object);
  if (!info.canRecord(object)) reader.settings.fatal("unsupported-value", unsupported(object, info).message, NOWHERE);
  const root = (ledger.root = new Entry(object, info));
  root.met = root.view = value as object;
  reader.add(root, rootPlace(ledger));
  commit(ledger, reader.read());
}

/** @param isBound `false` to build the value, and leave the ledger empty. */
export function startFromState(
  ledger: Ledger,
  settings: Settings,
  state: Patch,
  into: unknown,
  isBound: boolean,
): unknown {
  const place = rootPlace(ledger);
  return load(state.document, place.type, settings, into, false, (document, type, _, options = {}) => {
    const builder = new Builder(state, ledger, settings, options);
    document.root = state.root;
    const value = builder.root(type, options);
    if (!isBound) return value;
    const root = (ledger.root = builder.entries[document.data[state.root]] ?? state.damaged("it has no root"));
    if (into !== undefined) root.met = root.view = into as object;
    const binder = new Binder(ledger, builder.contents, new Map(), new Set(), () => {});
    binder.add(root, place);
    within(settings, () => {
      binder.read().throwFault();
      ledger.move(binder.contents, new Map(), (items) => checkSize(binder, items));
    });
    ledger.nextId = state.nextId;
    return value;
  });
}
