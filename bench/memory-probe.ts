// One operation in a fresh process. Prints the state's own size, and how far the process grew at its peak.
import fs from "node:fs";
import { type Format, Recorder } from "recordable";
import { buildWorld, World } from "./world";

const [operation, size, file] = process.argv.slice(2);
const [format, direction] = operation.toLowerCase().split(" ") as [Format, string];

function live(): number {
  (globalThis as unknown as { gc(): void }).gc();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

const before = { live: live(), rss: process.memoryUsage.rss() };
const world = direction === "read" ? Recorder.read(fs.readFileSync(file), World) : buildWorld(Number(size));
const state = live() - before.live;
if (direction === "write") Recorder.write(world, { format });
else if (operation === "restore") Recorder.snapshot(world).restore();
else if (!direction) Recorder[operation as "clone"](world);
console.log(
  JSON.stringify({ state, peak: process.resourceUsage().maxRSS * 1024 - before.rss, entities: world.entities.length }),
);
