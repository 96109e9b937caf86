// The scripts and inputs that the benchmark's processes use. It runs from the project's root.
import fs from "node:fs";
import path from "node:path";
import { type BuildOptions, buildSync } from "esbuild";

export const ROOT = process.cwd();

/** Writes a file inside the built package, where `recordable` means that package. */
export function scratchFile(name: string, content: string | Uint8Array): string {
  const file = path.join(ROOT, "build/bench", name);
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(file, content);
  return file;
}

/** A file of this folder as one script, with standard class fields. */
export function bundle(entry: string, options: BuildOptions = {}): string {
  return buildSync({
    entryPoints: [path.join(ROOT, "bench", entry)],
    bundle: true,
    packages: "external",
    platform: "node",
    target: "es2022",
    tsconfigRaw: { compilerOptions: { alwaysStrict: true } },
    ...options,
    write: false,
  }).outputFiles[0].text;
}
