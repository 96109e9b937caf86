import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { t } from "recordable";
import { loadFileSync, saveFileSync } from "recordable/node";
import { seeded } from "../support/helpers";
import { ROOT, scratch } from "../support/processes";

const SAVER = `
const { saveFile, saveFileSync } = require("recordable/node");
const [file, sync] = process.argv.slice(1);
(async () => {
  for (let n = 0; ; n++) {
    await (sync === "1" ? saveFileSync : saveFile)(file, new Uint8Array(400_000).fill(n), { backup: true });
    if (n === 1) console.log("saving");
  }
})();`;

test("a saving process that is killed 100 times always leaves a whole file and a whole backup", async () => {
  const folder = scratch();
  const file = path.join(folder, "slot.sav");
  const random = seeded(1);
  let interrupted = 0;
  for (let round = 0; round < 100; round++) {
    const saver = spawn(process.execPath, ["-e", SAVER, file, String(round % 2)], {
      cwd: ROOT,
      stdio: ["ignore", "pipe", "inherit"],
    });
    const exited = once(saver, "exit");
    await Promise.race([once(saver.stdout, "data"), exited]);
    await new Promise((resolve) => setTimeout(resolve, random(25)));
    saver.kill("SIGKILL");
    expect((await exited)[1]).toBe("SIGKILL");
    for (const name of [file, `${file}.bak`]) {
      const bytes = loadFileSync(name, t.bytes);
      expect([bytes.length, bytes.findIndex((byte) => byte !== bytes[0])]).toEqual([400_000, -1]);
    }
    if (fs.readdirSync(folder).length > 2) interrupted++;
  }
  expect(interrupted).toBeGreaterThan(10);

  saveFileSync(file, 0, { backup: true });
  expect(fs.readdirSync(folder)).toEqual(["slot.sav", "slot.sav.bak"]);
});
