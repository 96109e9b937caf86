// Validation code in a jest test. It pins a state, so that a change to the game or to `record` cannot pass unseen.
// After an intended change, run with UPDATE=1 and review the difference in `validate-world.ts`.
import fs from "node:fs";
import path from "node:path";
import { Recorder } from "recordable";
import { buildWorld, World } from "../game/world";
import { validate } from "./validate-world";

if (process.env.UPDATE)
  fs.writeFileSync(path.join(__dirname, "validate-world.ts"), Recorder.writeValidation(buildWorld(2)));

test("the world is built, saved and cloned as it was when the code was generated", () => {
  const world = buildWorld(2);
  for (const copy of [world, Recorder.read(Recorder.write(world), World), Recorder.clone(world)]) {
    expect(() => validate(copy)).not.toThrow();
  }
});

test("a change to a private field is found", () => {
  const world = buildWorld(2);
  world.entities[1].roll();
  expect(() => validate(world)).toThrow("entities[1].seed");
});
