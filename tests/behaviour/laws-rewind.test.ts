// The laws of the two calls that change existing objects, over generated classes and random edits.
import fc from "fast-check";
import { Recorder, RecorderError, t } from "recordable";
import { PROGRAM_RUNS } from "../support/programs/runs";
import { Program, type Recipe, recipes, soundRecipes } from "../support/programs/program";
import { formats } from "../support/routes";
import { watch } from "../support/same-graph";

/** A field whose condition is false is not recorded, and a setter may copy what it is given. The checksum covers both. */
function recordedSight({ fields }: Recipe, { sight }: Program) {
  const copied = fields.filter(({ access, wrap, shared }) => access === "setter" && wrap === "array" && !shared);
  const conditional = fields.filter(({ access }) => access === "conditional");
  return { ...sight, unseen: [...copied.map(({ name }) => `_${name}`), ...conditional.map(({ name }) => name)] };
}

test("after rewind, in any order among checkpoints, the checksum and every identity are those of that moment", () => {
  const steps = fc.array(fc.oneof(fc.constantFrom("edit", "edit", "checkpoint"), fc.nat(5)), {
    minLength: 3,
    maxLength: 14,
  });
  const property = fc.property(recipes, steps, (recipe, steps) => {
    const program = new Program(recipe);
    const { root, constants, finished } = program;
    const options = { ...program.options, log: recipe.log };
    const assertConstants = watch(constants, program.sight);
    const moment = () => ({
      checkpoint: Recorder.checkpoint(root, options),
      checksum: Recorder.checksum(root, options),
      assertSame: watch(root, recordedSight(recipe, program)),
    });

    const moments = [moment()];
    for (const step of ["edit", ...steps, 0]) {
      if (step === "edit") program.edit();
      else if (typeof step !== "number") moments.push(moment());
      else {
        const { checkpoint, checksum, assertSame } = moments[step % moments.length];
        finished.length = 0;
        checkpoint.rewind();
        assertSame();
        expect([Recorder.checksum(root, options), new Set(finished).size]).toEqual([checksum, finished.length]);
      }
    }
    assertConstants();
  });
  fc.assert(property, PROGRAM_RUNS);
});

describe("into", () => {
  /** A program that has been saved and then played on. */
  function played(recipe: Recipe, format?: number) {
    const program = new Program(recipe);
    const { root, constants, sight } = program;
    const design = program.designOf(root);
    fc.pre(!design?.immutable && design?.form !== "text");
    const options = { ...program.options, log: recipe.log };
    Recorder.verify(root, options);
    const write: any = format === undefined ? Recorder.write : formats[format].write;
    const [save, checksum] = [write(root, options), Recorder.checksum(root, options)];
    for (let turn = 0; turn < 3; turn++) program.edit();
    return { root, constants, sight, save, checksum, options };
  }

  test("gives the root the saved state, and changes no constant", () => {
    const property = fc.property(soundRecipes, fc.constantFrom(...formats.keys()), (recipe, format) => {
      const { root, constants, sight, save, checksum, options } = played(recipe, format);
      const assertConstants = watch(constants, sight);
      expect(Recorder.read(save, t.any, { ...options, into: root })).toBe(root);
      expect(Recorder.checksum(root, options)).toBe(checksum);
      assertConstants();
    });
    fc.assert(property, PROGRAM_RUNS);
  });

  test("leaves the root as it was, wherever the load fails", () => {
    const property = fc.property(soundRecipes, fc.nat(), (recipe, at) => {
      const { root, constants, sight, save, options } = played(recipe);
      const tags = [...save.matchAll(/<[a-f]\d(?=[ />])(?! class)/g)];
      fc.pre(tags.length > 0);
      const end = tags[at % tags.length].index + 3;
      const damaged = `${save.slice(0, end)} class="Gone"${save.slice(end)}`;
      const assertUnchanged = watch([root, constants], sight);
      let thrown: unknown;
      try {
        Recorder.read(damaged, t.any, { ...options, into: root });
      } catch (error) {
        thrown = error;
      }
      // A reference or a null has no use for a class.
      fc.pre(thrown !== undefined);
      expect(thrown).toBeInstanceOf(RecorderError);
      assertUnchanged();
    });
    fc.assert(property, PROGRAM_RUNS);
  });
});
