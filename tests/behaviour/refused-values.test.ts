// Values that look saveable and are not.
import { readBinary, Recorder, t } from "recordable";
import { boxOf, failure, make } from "../support/helpers";

const CALLS = [Recorder.write, Recorder.clone, Recorder.snapshot, Recorder.checkpoint, Recorder.checksum] as any[];

function transferred(view) {
  const buffer = view.buffer ?? view;
  structuredClone(buffer, { transfer: [buffer] });
  return view;
}

function outgrown() {
  const memory = new (globalThis as any).WebAssembly.Memory({ initial: 1 });
  const view = new Float32Array(memory.buffer, 0, 2);
  memory.grow(1);
  return view;
}

function shrunk(View) {
  const buffer = new (ArrayBuffer as any)(8, { maxByteLength: 8 });
  const view = new View(buffer, 4, 4);
  buffer.resize(2);
  return view;
}

describe.each([
  ["a transferred typed array", () => transferred(Float32Array.of(1))],
  ["a transferred ArrayBuffer", () => transferred(new ArrayBuffer(4))],
  ["a transferred DataView", () => transferred(new DataView(new ArrayBuffer(4)))],
  ["a view that WebAssembly's memory has outgrown", outgrown],
  ["bytes past the end of a buffer that shrank", () => shrunk(Uint8Array)],
  ["a DataView past the end of a buffer that shrank", () => shrunk(DataView)],
])("%s", (_, detached) => {
  const message = expect.stringContaining("detached");

  test("is refused as a value", () => {
    const v = detached();
    for (const type of [undefined, v.constructor]) {
      for (const call of CALLS)
        expect(failure(() => call(make(boxOf(type), { v })))).toMatchObject({
          code: "unsupported-value",
          path: "v",
          message,
        });
    }
  });

  test("is refused as input", () => {
    const reads: any[] = [Recorder.read, readBinary, (input, type) => Recorder.readSimple(input, "a", type)];
    for (const read of reads) expect(failure(() => read(detached(), t.any))).toMatchObject({ code: "misuse", message });
  });

  test("is replaced by a load into its owner", () => {
    const Box = boxOf();
    const into = make(Box, { v: detached() });
    Recorder.read(Recorder.write(make(Box, { v: Uint8Array.of(7) })), Box, { into });
    expect([...into.v]).toEqual([7]);
  });
});

test("memory that is only empty is saved", () => {
  const empty = [new ArrayBuffer(0), new Float32Array(new ArrayBuffer(4), 4), new DataView(new ArrayBuffer(0))];
  expect(Recorder.read<any>(Recorder.write(empty), t.any).map(({ byteLength }) => byteLength)).toEqual([0, 0, 0]);
});

test.each(["snapshot", "checkpoint"])("a %s is refused as a value, by that name", (name) => {
  const held = Recorder[name]({ turn: 1 });
  const message = expect.stringContaining(name);
  for (const call of [...CALLS, (value) => Recorder.diff(value, 1)]) {
    expect(failure(() => call(held))).toMatchObject({ code: "unsupported-value", path: "", message });
    expect(failure(() => call(make(boxOf(), { v: [held] })))).toMatchObject({ path: "v[0]", message });
  }
});

test("the methods of a snapshot and a checkpoint work apart from it", () => {
  const state = { turn: 1 };
  const { restore, rewind } = { ...Recorder.snapshot(state), ...Recorder.checkpoint(state) };
  state.turn++;
  rewind();
  expect([restore(), state]).toEqual([{ turn: 1 }, { turn: 1 }]);
});
