import fs from "node:fs";
import path from "node:path";
import { Recorder, t } from "recordable";
import { failure } from "../support/helpers";
import { HOSTILE } from "../support/hostile";
import { node, scratch } from "../support/processes";

const LOADER = `
try {
  require("recordable/node").loadFileSync(process.argv[1], require("recordable").t.any, { limits: JSON.parse(process.argv[2]) });
} catch ({ name, code, message }) {
  console.log(JSON.stringify({ name, code, message }));
}`;

// `npm run bench -- refusals` gives the time that each of these takes.
test.each(HOSTILE.map(([name, make, code, limits = {}]) => ({ name, make, code, limits })))(
  "$name is refused under a 256 MB heap",
  ({ make, code, limits }) => {
    const file = path.join(scratch(), "input");
    fs.writeFileSync(file, make());
    const { stdout, stderr } = node(["--max-old-space-size=256", "-e", LOADER, file, JSON.stringify(limits)]);
    fs.rmSync(file);
    expect(stderr).toBe("");
    expect(JSON.parse(stdout)).toEqual({ name: "RecorderError", code, message: expect.stringContaining("limit") });
  },
);

test.each(["xml", "json", "binary"] as const)(
  "maxBytes counts %s in bytes, on both sides of the limit, reading and writing",
  (format) => {
    const save = Recorder.write("é🐉".repeat(20_000), { format });
    const size = Buffer.from(save as string).length;
    const both = (maxBytes) => [
      () => Recorder.write("é🐉".repeat(20_000), { format, limits: { maxBytes } }),
      () => Recorder.read(save, t.string, { limits: { maxBytes } }),
    ];
    for (const call of both(size)) expect(call).not.toThrow();
    for (const call of both(size - 1))
      expect(failure(call).message).toContain(`maxBytes is ${size - 1}, and this needs at least ${size}`);
  },
);

test.each(["xml", "json"] as const)("%s that is too long for one string points to binary", (format) => {
  const value = new Array(9).fill("x".repeat(2 ** 26));
  const error = failure(() => Recorder.write(value, { format, limits: { maxBytes: Infinity } }));
  expect([error.code, error.message]).toEqual(["too-large", expect.stringContaining('format: "binary"')]);
  expect(failure(() => Recorder.write(value, { format })).message).toContain('format: "binary"');
});
