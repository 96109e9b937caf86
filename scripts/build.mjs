// Builds `dist`, unless nothing that it is made from has changed. Most npm scripts begin with this one.
import { execSync } from "node:child_process";
import { createHash } from "node:crypto";
import fs from "node:fs";

const INPUTS = ["package.json", "package-lock.json", "rollup.config.mjs", "scripts/build.mjs", "tsconfig.json"];
const STAMP = "build/stamp";

const filesIn = (folder) =>
  (fs.existsSync(folder) ? fs.readdirSync(folder, { recursive: true }) : [])
    .map((name) => `${folder}/${name}`)
    .filter((file) => fs.statSync(file).isFile())
    .sort();

/** It covers the result too, so that a `dist` which was deleted or edited is built again. */
function digest() {
  const hash = createHash("sha256");
  for (const file of [...INPUTS.filter(fs.existsSync), ...filesIn("src"), ...filesIn("dist")])
    hash.update(`${file}\0`).update(fs.readFileSync(file));
  return hash.digest("hex");
}

if (!fs.existsSync(STAMP) || fs.readFileSync(STAMP, "utf8") !== digest()) {
  for (const folder of ["build", "dist"]) fs.rmSync(folder, { recursive: true, force: true });
  execSync("tsc && rollup --config --silent", { stdio: "inherit" });
  fs.writeFileSync(STAMP, digest());
}
