import { capture } from "../core/capture/capture";
import { encodeBinary } from "../formats/binary/encode";
import { Settings, type ValueOptions } from "../core/walk/settings";
import { using } from "./using";

/** `Uint8Array<ArrayBuffer>`, which a `Blob` needs, spelled so that TypeScript before 5.7 can read it. */
export type Bytes = ReturnType<Uint8Array["slice"]>;

/** `Recorder.write` with `format: "binary"`. A bundle that uses only this holds no XML or JSON. */
export function writeBinary(value: unknown, options: ValueOptions = {}): Bytes {
  const settings = new Settings(options);
  return using(
    capture(value, options.type, settings),
    settings,
    (document) => encodeBinary(document, settings) as Bytes,
  );
}
