// `t.any` holds instances of registered classes. So that it can hold a raw value, that is registered as a class whose
// one field is the value itself, under `t.raw`.
import type { ClassInfo } from "../../../core/model/class-table";
import type { register } from "../../../core/model/registry";
import { t } from "../../../core/model/t";
import { RawValue } from "../../../core/walk/kept";

/** Saves hold this name. */
const SAVED_NAME = "Recordable.Raw";

export function registerRaw(registerClass: typeof register): void {
  registerClass(RawValue, SAVED_NAME, {
    immutable: true,
    create: (recorder) => recorder.required().exchange<RawValue | null>(null, "value", t.raw) as RawValue,
    record(value, recorder) {
      if (recorder.mode === "write") recorder.exchange(value, "value", t.raw);
    },
  });
}

export function isRawClass(info: ClassInfo | undefined): boolean {
  return info?.type === RawValue;
}
