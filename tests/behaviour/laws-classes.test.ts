// The laws, over generated classes. Each case loads its program anew, so each route is at some time the first call.
import fc from "fast-check";
import { Recorder, t } from "recordable";
import { PROGRAM_RUNS } from "../support/programs/runs";
import { failure, logger } from "../support/helpers";
import { Program, soundRecipes } from "../support/programs/program";
import { formats, routes } from "../support/routes";
import { assertSameGraph, isSameGraph, watch } from "../support/same-graph";

function throws(call): boolean {
  try {
    call();
    return false;
  } catch {
    return true;
  }
}

const someRoutes = fc.array(fc.constantFrom(...routes.map(({ name }) => name), "clone", "clone", "snapshot"), {
  minLength: 2,
  maxLength: 4,
});
const routeOf = (name: string) => routes.find((route) => route.name === name)!.rt;

test("1, 2 and 4: every copy equals the original, shares nothing, and changes nothing older", () => {
  const property = fc.property(soundRecipes, someRoutes, fc.boolean(), (recipe, names, verifiesFirst) => {
    const program = new Program(recipe);
    const { root, sight, constants, finished } = program;
    const options = { ...program.options, log: recipe.log };
    const copies: unknown[] = [];
    let assertUnchanged = watch([root, constants], sight);

    // The one stated limit: a first `read` cannot know a module's constant.
    const readsFirst = names[0] !== "clone" && names[0] !== "snapshot";
    if (verifiesFirst || (readsFirst && recipe.hasCommonDefault)) Recorder.verify(root, options);
    for (const name of names) {
      finished.length = 0;
      const copy = routeOf(name)(root, options);
      assertUnchanged();
      for (const other of [root, ...copies]) assertSameGraph(copy, other, sight);
      expect(new Set(finished).size).toBe(finished.length);
      copies.push(copy);
      assertUnchanged = watch([root, constants, ...copies], sight);
    }
    expect(Recorder.checksum(copies[0], options)).toBe(Recorder.checksum(root, options));
    assertUnchanged();
  });
  fc.assert(property, PROGRAM_RUNS);
});

test("3: verify finds a field that record forgets, whenever a copy shows it", () => {
  const property = fc.property(soundRecipes, fc.nat(), (recipe, index) => {
    const { forgettable } = recipe;
    fc.pre(forgettable.length > 0);
    const forgotten = forgettable[index % forgettable.length];
    const { root, sight, constants, options } = new Program(recipe, { forgotten: [forgotten] });
    const assertUnchanged = watch([root, constants], sight);
    const { log, logs } = logger();
    Recorder.verify(root, { ...options, log });
    assertUnchanged();

    const copy = routes[0].rt(root, { ...options, log() {} });
    const named = logs.some(({ message }) => new RegExp(`["#_ .]${forgotten.name}\\b`).test(message));
    // The judge does not follow the identity of a frozen value, where verify sees a lost link.
    if (isSameGraph(copy, root, sight) && forgotten.start !== "frozen") logs.forEach(recipe.log);
    // An unrecorded field may rightly hold the same constant in both, and equal objects where the original had one.
    if (!isSameGraph(copy, root, { ...sight, ignoresIdentity: true })) expect(named).toBe(true);
  });
  fc.assert(property, PROGRAM_RUNS);
});

test("3: a value that cannot be saved is refused wherever it is, by every route alike", () => {
  const property = fc.property(soundRecipes, someRoutes, fc.nat(), (recipe, names, index) => {
    const program = new Program(recipe);
    const { root, instances, sight, constants } = program;
    const options = { ...program.options, log() {} };
    const places = instances.flatMap((object) => {
      const { form, fields } = program.designOf(object)!;
      const open = fields.filter(
        (field) => form !== "text" && !field.typed && /^(ref|exchange|private|fields|rest)$/.test(field.access),
      );
      return open.filter(({ start }) => start !== "read-only").map(({ key }) => ({ object, key }));
    });
    fc.pre(places.length > 0);
    Recorder.verify(root, options);
    const { object, key } = places[index % places.length];
    const assertUnpoisoned = watch(root, sight);
    object[key] = [new WeakMap()];
    // Play may have dropped that object again.
    fc.pre(throws(assertUnpoisoned));
    const assertUnchanged = watch([root, constants], sight);
    const errors = names.map((name) => failure(() => routeOf(name)(root, options)));
    // What `create` reads comes first when loading, so a shared object may be reached by another path.
    const hasOneOrder = !recipe.fields.some(({ argument }) => argument);
    for (const { code, message } of errors) {
      expect(code).toBe("unsupported-value");
      if (hasOneOrder) expect(message).toBe(errors[0].message);
    }
    assertUnchanged();
  });
  fc.assert(property, PROGRAM_RUNS);
});

test("a save comes back whole from an older release, which lacks fields, keeps them, and lists the rest in any order", () => {
  const format = fc.constantFrom(...formats.keys());
  const older = fc.record({ mask: fc.nat(), reversed: fc.boolean(), clones: fc.boolean() });
  const property = fc.property(
    soundRecipes,
    older,
    format,
    format,
    (recipe, { mask, reversed, clones }, there, back) => {
      const forgotten = recipe.forgettable.filter((_, index) => (mask >> index) & 1);
      const { root, sight, ...newer } = new Program(recipe);
      // A shared container is saved with the type of the first field that holds it, which need not be the first to read it.
      const log = (diagnostic) => diagnostic.code === "type-changes" || recipe.log(diagnostic);
      const ours = { ...newer.options, log };
      const theirs = { ...new Program(recipe, { forgotten, reversed, keepsUnknown: true }).options, log };
      Recorder.verify(root, ours);
      const held = Recorder.read(formats[there].write(root, ours), t.any, theirs);
      const save = formats[back].write(clones ? Recorder.clone(held, theirs) : held, theirs);
      assertSameGraph(Recorder.read(save, t.any, ours), root, sight);
    },
  );
  fc.assert(property, PROGRAM_RUNS);
});
