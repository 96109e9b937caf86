// A physics world of planck.js plays on identically from a save, a clone and a rewind: npx tsx examples/physics/main.ts
import { World } from "planck";
import { Recorder } from "recordable";
import { adoptPlanck } from "./adopt";
import { buildScene, play } from "./scene";

const options = { registry: adoptPlanck() };
const world = buildScene(40);
play(world, 60);
Recorder.verify(world, { ...options, strict: true });

const save = Recorder.write(world, { ...options, format: "binary" });
const copy = Recorder.clone(world, options);
const checkpoint = Recorder.checkpoint(world, options);
const outcome = play(world, 120);
checkpoint.rewind();

console.log(`The save has ${save.length} bytes.`);
for (const [name, other] of Object.entries({
  loaded: Recorder.read(save, World, options),
  cloned: copy,
  rewound: world,
}))
  console.log(`The ${name} world plays on identically: ${play(other, 120) === outcome}`);
