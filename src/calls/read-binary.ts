import { load, type ReadOptions } from "../core/checkpoint/into";
import { decodeBinaryInput } from "../formats/binary/input";
import type { Input } from "../formats/text-input";
import { declared, type TypeOf } from "../core/model/type";
import { Settings } from "../core/walk/settings";
import { using } from "./using";

/** `Recorder.read` for a binary or Base64 save. A bundle that uses only this holds no XML or JSON. */
export function readBinary<T>(input: Input, type: TypeOf<T>, options: ReadOptions<NoInfer<T>> = {}): T {
  const settings = new Settings(options);
  const wanted = declared(type);
  return using(
    decodeBinaryInput(input, settings),
    settings,
    (document) => load(document, wanted, settings, options.into) as T,
  );
}
