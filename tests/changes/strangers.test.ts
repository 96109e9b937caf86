// A patch may come from anyone. Whatever it holds, it is applied whole, or refused with nothing changed.
import { Recorder, Registry, t } from "recordable";
import { follow, track } from "recordable/changes";
import { Colour, Drawing, edits, Notes, Point, registry, start } from "../saves/patch-model";
import { sealed } from "../support/bytes";
import { fuzz, FUZZ_TIMEOUT } from "../support/fuzz";
import { failure, logger } from "../support/helpers";
import { watch } from "../support/same-graph";

const options = { registry, log() {} };

/** The state before each patch of the stored model, and that patch. */
function history() {
  const writer = track(start(), options);
  return edits().map((edit) => {
    const state = writer.write();
    edit(writer.value);
    return { state, patch: writer.commit()!.write() };
  });
}

const steps = history();
const followerAt = (step: number, more = {}) => follow(steps[step].state, Drawing, { ...options, ...more });

function refusal(follower, patch) {
  const [same, state] = [watch(follower.value), follower.write()];
  const error = failure(() => follower.apply(patch));
  same();
  expect([follower.commit(), follower.write()]).toEqual([undefined, state]);
  return error;
}

test("a patch that is cut or changed anywhere is refused, and the whole one is then taken", () => {
  const [follower, { patch }] = [followerAt(1), steps[1]];
  for (let at = 0; at < patch.length; at++) {
    const code = at < 4 ? "malformed" : "damaged";
    expect(refusal(follower, patch.subarray(0, at)).code).toBe(code);
    expect(
      refusal(
        follower,
        patch.map((byte, index) => (index === at ? byte ^ 16 : byte)),
      ).code,
    ).toBe(code);
  }
  expect(follower.apply(patch.buffer).added).toHaveLength(2);
});

test("a patch that is repeated, out of order or of another history is a conflict", () => {
  const follower = followerAt(2);
  const messages = [steps[1].patch, steps[3].patch, history()[2].patch].map((patch) => {
    const { code, message } = refusal(follower, patch);
    return `${code} ${message}`;
  });
  expect(messages).toEqual([
    expect.stringMatching(/^conflict .*Patch 2 .* Patch 3 is due. Drop this one/),
    expect.stringMatching(/^conflict .*Apply the missing ones first/),
    expect.stringMatching(/^conflict .*another history/),
  ]);
});

test("a follower that has committed has left the history, and can be followed in its turn", () => {
  const [follower, third] = [followerAt(0), followerAt(0)];
  follower.value.tags.add("mine");
  const own = follower.commit()!;
  expect(refusal(follower, steps[1].patch).code).toBe("conflict");
  third.apply(own.write());
  expect([...third.value.tags]).toEqual(["mine"]);
  expect(refusal(third, steps[1].patch).code).toBe("conflict");
});

test("a patch does not overwrite what the follower has edited itself", () => {
  const follower = followerAt(0);
  const { at } = follower.value.shapes[0];
  at.x = 5;
  expect(failure(() => follower.apply(steps[0].patch))).toMatchObject({ code: "conflict", path: "shapes[0].at.x" });
  Object.assign(at, { x: 0, y: 7 });
  follower.apply(steps[0].patch);
  expect({ ...at }).toEqual({ x: 0.1, y: 7 });
});

test("states, patches and saves are not taken for one another", () => {
  const save = Recorder.write([1], { format: "binary" });
  const calls = [
    () => follow(steps[0].patch, Drawing, options),
    () => follow(save, t.any),
    () => followerAt(0).apply(steps[0].state),
    () => followerAt(0).apply(save),
  ];
  expect(calls.map((call) => failure(call).code)).toEqual(Array(4).fill("malformed"));
  expect(failure(() => follow(steps[0].state, Point, options)).code).toBe("wrong-class");
  expect(failure(() => Recorder.read(steps[0].patch, t.any)).code).toBe("damaged");
});

describe("a writer whose classes take anything", () => {
  const loose = new Registry();
  const classes: any = {};
  for (const name of ["Drawing", "Shape", "Point", "Notes", "Secret"]) {
    classes[name] = class {
      record(recorder) {
        recorder.shared().rest(this, t.any);
      }
    };
    loose.register(classes[name], name, { version: name === "Shape" ? 2 : 0 });
  }
  loose.register(Colour, "Colour", { text: { write: ({ hex }) => hex, read: (hex) => new Colour(hex) } });

  /** Its patch also has a sound edit, which must not be made either. */
  function forged(edit: (drawing) => unknown) {
    const writer = follow<any>(steps[0].state, t.any, { registry: loose });
    writer.value.shapes[1].at.y = 9;
    edit(writer.value);
    return writer.commit()!.write();
  }

  const own = (object, key, value) => Object.defineProperty(object, key, { value, enumerable: true });

  test.each<[string, string, (drawing) => unknown]>([
    ["wrong-type", "shapes[0].name", ({ shapes }) => (shapes[0].name = 5)],
    ["wrong-type", "shapes[0].at", ({ shapes }) => (shapes[0].at = null)],
    ["wrong-type", "shapes[0].at", ({ shapes }) => (shapes[0].at = shapes[1])],
    ["bad-value", "shapes[0].tool", ({ shapes }) => (shapes[0].tool = "axe")],
    ["wrong-class", "shapes[2]", ({ shapes }) => shapes.push(new classes.Point())],
    ["wrong-type", "shapes[2].name", ({ shapes }) => shapes.push(Object.assign(new classes.Shape(), { name: [] }))],
    ["wrong-type", "shapes[0]", ({ shapes }) => delete shapes[0]],
    ["wrong-type", "layers.back", ({ layers }) => layers.set("back", 0.5)],
    ["wrong-type", "layers[0]", ({ layers }) => layers.set(1, 1)],
    ["wrong-type", "size", ({ size }) => delete size.w],
    ["wrong-type", "size", ({ size }) => (size.depth = 1)],
    ["wrong-type", "size", (drawing) => ([drawing.notes.o, drawing.size] = Array(2).fill({ w: "wide", h: 1 }))],
    ["unknown-class", "notes.secret", ({ notes }) => (notes.secret = new classes.Secret())],
    ["unread-field", "shapes[0].admin", ({ shapes }) => (shapes[0].admin = true)],
    ["conflict", "shapes[0].name", ({ shapes }) => delete shapes[0].name],
    ["unread-field", "notes.__proto__", ({ notes }) => own(notes, "__proto__", { admin: true })],
    ["unread-field", "notes.toString", ({ notes }) => own(notes, "toString", 1)],
  ])("is refused with %s at %s", (code, path, edit) => {
    const error = refusal(followerAt(0), forged(edit));
    expect([error.code, error.path.slice(0, path.length)]).toEqual([code, path]);
  });

  test("is held to the follower's limits, by each patch and by their sum", () => {
    const deep = forged(({ notes }) => (notes.deep = Array.from({ length: 30 }).reduce((inner) => [inner], [])));
    const long = forged(({ notes }) => (notes.long = Array(40).fill(0)));
    const codes = [
      refusal(followerAt(0, { limits: { maxDepth: 10 } }), deep),
      refusal(
        followerAt(0, { limits: { maxBytes: 400 } }),
        forged(({ notes }) => (notes.text = "x".repeat(400))),
      ),
      refusal(followerAt(0, { limits: { maxItems: 65 } }), long),
    ].map(({ code }) => code);
    expect(codes).toEqual(["max-depth", "max-bytes", "max-items"]);
  });
});

describe("class versions", () => {
  function release(version: number) {
    class Unit {
      hp = 1;
      record(recorder) {
        recorder.fields(this, "hp");
        if (recorder.version(Unit) < version) this.hp *= 10;
      }
    }
    const registry = new Registry();
    registry.register(Unit, "Unit", { version });
    return { Unit, options: { registry } };
  }
  const [first, second] = [release(1), release(2)];

  test.each([
    ["newer-version", second, first],
    ["version-conflict", first, second],
  ])("a patch that adds an object of another version is refused with %s", (code, theirs, ours) => {
    const writer = track<object[]>([], theirs.options);
    const follower = follow(writer.write(), t.any, ours.options);
    writer.value.push(new theirs.Unit());
    expect(refusal(follower, writer.commit()!.write()).code).toBe(code);
  });

  test("a newer state is refused, and an older one is migrated and takes none of its patches", () => {
    const state = track([new second.Unit()], second.options).write();
    expect(failure(() => follow(state, t.any, first.options)).code).toBe("newer-version");
    const writer = track([new first.Unit()], first.options);
    const follower = follow<any>(writer.write(), t.any, second.options);
    writer.value[0].hp++;
    expect([follower.value[0].hp, refusal(follower, writer.commit()!.write()).code]).toEqual([10, "version-conflict"]);
  });

  test("followers that have more fields than the writer can undo, and one can take over from it", () => {
    class More extends Point {
      list = [{ n: 0 }];
      record(recorder) {
        recorder.fields(this, "x", "list", "y");
      }
    }
    const more = { registry: new Registry() };
    more.registry.register(More, "Point");
    const writer = track([new Point()], options);
    const heir = follow<any>(writer.write(), t.any, more);
    writer.value.unshift(new Point());
    const added = heir.apply(writer.commit()!.write());
    const late = follow<any>(writer.write(), t.any, more);
    expect(heir.commit()).toBeUndefined();
    heir.value[1].list[0].n = 5;
    const own = heir.commit()!;
    late.apply(own.write());
    expect(late.value.map(({ list }) => list[0].n)).toEqual([0, 5]);
    for (const change of [added, own]) late.apply(heir.undo(change).write());
    expect([heir.value, late.value]).toEqual([[new More()], [new More()]]);
  });

  test("a follower is warned of a field that it lacks, and refuses a patch that sets it", () => {
    const { log, codes } = logger();
    const writer = track(Object.assign(new Notes(), { x: 1, y: 2, z: [3] }), options);
    const lesser = new Registry();
    lesser.register(Point, "Notes");
    const follower = follow(writer.write(), Point, { registry: lesser, log });
    writer.value.x = 5;
    follower.apply(writer.commit()!.write());
    writer.value.z = [];
    expect([codes(), follower.value.x]).toEqual([["unread-field"], 5]);
    expect(refusal(follower, writer.commit()!.write()).code).toBe("unread-field");
  });
});

test("a later version of the format is named", () => {
  const content = Buffer.from(steps[2].patch.subarray(0, -4));
  content[content.indexOf(Buffer.from([1, 3, 0xe8]))] = 2;
  expect(refusal(followerAt(2), sealed(content)).code).toBe("format-version");
});

const WORDS = ["__proto__", "constructor", "record", "Shape", "Point", "js:Object", "js:URL", "next", "at", "name"];
const limits = { maxItems: 10_000 };

test(
  "a mutated patch with a right checksum changes nothing, or else is a sound change that can be undone",
  () => {
    const followers = steps.map((_, step) => followerAt(step, { limits }));
    const sames = followers.map(({ value }) => watch(value));
    const outcomes = fuzz(
      steps.map(({ patch }) => patch.subarray(0, -4)),
      WORDS,
      (content, _, step) => {
        const follower = followers[step];
        let change;
        try {
          change = follower.apply(sealed(content));
        } finally {
          if (!change) sames[step]();
        }
        // Any error from here on is a failure, whatever its class.
        expect(() => {
          Recorder.checkpoint(follower.value, options);
          follower.undo(change);
        }).not.toThrow();
        sames[step]();
        followers[step] = followerAt(step, { limits });
        sames[step] = watch(followers[step].value);
      },
    );
    expect([...outcomes]).toEqual(expect.arrayContaining(["read", "damaged", "conflict", "wrong-type"]));
  },
  FUZZ_TIMEOUT,
);

test(
  "a mutated state with a right checksum is refused, or else can be tracked",
  () => {
    const outcomes = fuzz(
      steps.map(({ state }) => state.subarray(0, -4)),
      WORDS,
      (content) => {
        const follower = follow(sealed(content), Drawing, { ...options, limits });
        expect(() => {
          follower.value.saved = new Date(7);
          follower.undo(follower.commit()!);
        }).not.toThrow();
      },
    );
    expect([...outcomes]).toEqual(expect.arrayContaining(["read", "damaged", "unknown-class"]));
  },
  FUZZ_TIMEOUT,
);
