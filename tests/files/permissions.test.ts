// Node's permission model, on the built package.
import fs from "node:fs";
import path from "node:path";
import { posix } from "../support/file-calls";
import { node, ROOT, scratch } from "../support/processes";

const FLAG = process.allowedNodeEnvironmentFlags.has("--permission") ? "--permission" : "--experimental-permission";

posix("a program that may use only one folder saves and loads there, and is told of any other", () => {
  const [folder, other] = [scratch(), scratch()];
  const file = path.join(folder, "slot.sav.gz");
  fs.writeFileSync(file, "");
  fs.chmodSync(file, 0o460);
  const program = `const { t } = require("./dist"), files = require("./dist/node");
    const [file, forbidden] = process.argv.slice(1);
    const options = { backup: 2, guard: true };
    const flags = [], { openSync } = fs;
    fs.openSync = (name, ...rest) => (name.endsWith(".tmp") && flags.push(rest[0]), openSync(name, ...rest));
    (async () => {
      files.saveFileSync(file, 1);
      await files.saveFile(file, files.loadFileSync(file, t.int, options) + 1, options);
      files.saveFileSync(file, (await files.loadFile(file, t.int, options)) + 1, options);
      await files.saveFile(file + "2", 0, options);
      console.log(["", ".bak", ".bak2"].map((ending) => files.loadFileSync(file + ending, t.int)).join());
      console.log(flags.length > 0 && flags.every((each) => each & fs.constants.O_SYNC));
      await files.saveFile(forbidden, 1).catch(({ code, message }) => console.log(code, message.includes("--allow-fs-write")));
    })();`;
  const readable = [ROOT, path.dirname(fs.realpathSync(path.join(ROOT, "node_modules/saxes"))), folder];
  const allowed = [...readable.map((each) => `--allow-fs-read=${each}/*`), `--allow-fs-write=${folder}/*`];
  const result = node([FLAG, "--no-warnings", ...allowed, "-e", program, file, path.join(other, "a")]);
  expect(result).toEqual({ status: 0, stdout: "3,2,1\ntrue\nio true\n", stderr: "" });
  expect([fs.statSync(file).mode & 0o777, fs.readdirSync(folder).length]).toEqual([0o460, 4]);
});
