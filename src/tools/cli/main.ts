#!/usr/bin/env node
import fs from "node:fs";
import path from "node:path";
import { Exit } from "./command";
import { run } from "./run";
import { Printer } from "./terminal";

const errors = new Printer(process.stderr);
let failed = false;

process.stderr.on("error", () => {});
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  // A reader such as `head` has seen enough. That is no failure.
  if (error.code === "EPIPE" || failed) return;
  failed = true;
  process.exitCode = Exit.Problem;
  errors.line(["red", "error: "], `Cannot write the output (${error.message}).`);
  errors.flush();
});

const { version } = JSON.parse(fs.readFileSync(path.join(__dirname, "../../package.json"), "utf8")) as {
  version: string;
};

void run(process.argv.slice(2), version, new Printer(process.stdout), errors).then((exit) => {
  if (!failed) process.exitCode = exit;
});
