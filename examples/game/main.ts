// Builds a world, saves it to a file, loads, clones and rewinds it, and plays on from each copy: npm run example
import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { Recorder } from "recordable";
import { loadFile, saveFile } from "recordable/node";
import { buildWorld, World } from "./world";

async function main(): Promise<void> {
  const folder = path.join(__dirname, "../output");
  const [saveName, codeName] = ["world.xml", "validate-world.mjs"].map((name) =>
    path.relative(".", path.join(folder, name)),
  );
  fs.mkdirSync(folder, { recursive: true });

  const world = buildWorld(12);
  // Throws if any state would not survive a save, such as a field that `record` forgot.
  Recorder.verify(world, { strict: true });
  console.log("Verified that the world is recorded whole.");

  await saveFile(saveName, world, { type: World, pretty: true });
  console.log(`Saved ${world.entities.length} entities to ${saveName}.`);

  const loaded = await loadFile(saveName, World);
  const [first, second] = loaded.entities;
  console.log(`Loaded them. ${first.name} still targets the very same ${second.name}: ${first.target === second}.`);

  const clone = Recorder.clone(world);
  console.log(
    `Cloned the world. Its checksum is ${Recorder.checksum(clone)}, and the original's ${Recorder.checksum(world)}.`,
  );

  fs.writeFileSync(codeName, Recorder.writeValidation(world, { language: "js" }));
  const { validate } = await import(pathToFileURL(codeName).href);
  validate(loaded);
  validate(clone);
  console.log(`Wrote ${codeName}. Both copies pass it.`);

  clone.entities[3].hp -= 25;
  try {
    validate(clone);
  } catch (error) {
    console.log(`After a change, the clone fails it:\n  ${(error as Error).message}`);
  }
  clone.entities[3].hp += 25;

  const checkpoint = Recorder.checkpoint(world);
  const outcome = playOn(world);
  checkpoint.rewind();
  const isSame = [world, loaded, clone].every((copy) => playOn(copy) === outcome);
  console.log(`The rewound, loaded and cloned worlds play on identically: ${isSame}.`);
}

function playOn(world: World): string {
  for (let turn = 0; turn < 12; turn++) world.playTurn();
  return Recorder.checksum(world);
}

void main();
