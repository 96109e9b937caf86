import fs from "node:fs";
import path from "node:path";
import { node, ROOT, scratch } from "../support/processes";

test.each([
  ["a dropped connection is tried again", "ECONNRESET", 2, { status: 0, calls: 3 }],
  ["a connection that always drops fails in the end", "ECONNRESET", 99, { status: 1, calls: 5 }],
  ["a refusal is final", "E403", 99, { status: 1, calls: 1 }],
])("installing: %s", (_, code, failures, expected) => {
  const cwd = scratch();
  const npm = `#!/bin/sh
    echo "$@" >> calls
    [ $(wc -l < calls) -gt ${failures} ] || { echo "npm error code ${code}" >&2; exit 1; }`;
  fs.writeFileSync(path.join(cwd, "npm"), npm, { mode: 0o755 });
  const env = { ...process.env, PATH: cwd + path.delimiter + process.env.PATH };
  const { status } = node([path.join(ROOT, "tests/support/install.js"), "ci"], { cwd, env });
  expect(status).toBe(expected.status);
  expect(fs.readFileSync(path.join(cwd, "calls"), "utf8")).toBe("ci --prefer-offline\n".repeat(expected.calls));
});
