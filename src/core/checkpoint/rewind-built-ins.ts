// Putting back what containers, dates, regular expressions and typed arrays held.
import { bytesOf } from "../document/block";
import { Form, isContainer } from "../model/built-ins";
import { contentsOf, putContents } from "../walk/contents";
import type { Owner } from "../walk/frame";
import type { Journal } from "./journal";
import type { Moment } from "./moment";
import { HOLE, type Slots } from "./slots";

/** Returns `false` for memory that can no longer take its bytes. */
export function rewindBuiltIn(moment: Moment, place: number, form: Form, journal: Journal): boolean {
  const { values } = moment;
  const object = moment.objectAt(place);
  const view = moment.viewAt(place);
  const start = moment.startOf(place);
  if (isContainer(form)) {
    const end = moment.endOf(place);
    if (view === object && form === Form.Array && setItems(object as unknown[], values, start, end, journal))
      return true;
    if (view === object && form === Form.Plain && setProperties(object as Owner, values, start, end, journal))
      return true;
    replaceContents(object, view, form, values.list(start, end), journal);
  } else if (form === Form.Date) setTime(object as Date, view as Date, values.at(start) as number, journal);
  else if (form === Form.RegExp) setProperty(view as Owner, "lastIndex", values, start, journal);
  else return setBytes(object as ArrayBuffer, values.at(start) as Uint8Array, journal);
  return true;
}

export function setProperty(
  object: Owner,
  key: string,
  values: Slots,
  slot: number,
  journal: Journal,
  before = object[key],
): void {
  if (values.holds(slot, before)) return;
  journal.note(object, key, before);
  object[key] = values.at(slot);
}

/** The usual case of an array: it has the same length and no gaps. */
function setItems(array: unknown[], values: Slots, start: number, end: number, journal: Journal): boolean {
  if (array.length !== end - start) return false;
  for (let slot = start, index = 0; slot < end; slot++, index++) {
    const before = array[index];
    if (before === undefined || values.refs[slot] === HOLE) return false;
    if (values.holds(slot, before)) continue;
    journal.note(array, index, before);
    array[index] = values.at(slot);
  }
  return true;
}

/** The usual case of a plain object: it has the same keys. */
function setProperties(object: Owner, values: Slots, start: number, end: number, journal: Journal): boolean {
  let slot = start;
  for (const key in object) {
    if (slot === end || key !== values.refs[slot] || !Object.prototype.hasOwnProperty.call(object, key)) return false;
    setProperty(object, key, values, slot + 1, journal, object[key]);
    slot += 2;
  }
  return slot === end;
}

function replaceContents(object: object, view: object, form: Form, contents: unknown[], journal: Journal): void {
  // A proxy gives proxies for items, none of which would look unchanged.
  const before = contentsOf(object, form);
  let isSame = before.length === contents.length;
  for (let index = 0; isSame && index < before.length; index++)
    isSame = Object.is(before[index], contents[index]) && index in before === index in contents;
  if (isSame) return;
  journal.onFailure(() => putContents(view, form, before));
  putContents(view, form, contents);
}

function setTime(date: Date, view: Date, time: number, journal: Journal): void {
  const before = date.getTime();
  if (Object.is(before, time)) return;
  journal.onFailure(() => view.setTime(before));
  view.setTime(time);
}

function setBytes(block: ArrayBuffer, bytes: Uint8Array, journal: Journal): boolean {
  const buffer = (ArrayBuffer.isView(block) ? block.buffer : block) as unknown as ArrayBuffer & {
    resizable?: boolean;
    resize(length: number): void;
  };
  if (block.byteLength !== bytes.length && buffer.resizable) {
    const before = bytesOf(buffer).slice();
    journal.onFailure(() => (buffer.resize(before.length), bytesOf(buffer).set(before)));
    buffer.resize(buffer.byteLength + bytes.length - block.byteLength);
  }
  if (block.byteLength !== bytes.length) return false;
  journal.noteBytes(bytesOf(block));
  bytesOf(block).set(bytes);
  return true;
}
