import { Recorder } from "recordable";
import { buildWorld, Item } from "../../examples/game/world";
import { failure, make, registered } from "../support/helpers";

const holding = (value) => ({ list: [value] });

describe("verify throws", () => {
  test("at a forgotten assignment from exchange", () => {
    class Forgetful {
      #seed = 0;
      roll() {
        this.#seed = 7;
        return this;
      }
      record(recorder) {
        recorder.exchange(this.#seed, "seed");
      }
    }
    const error = failure(() => Recorder.verify(holding(new (registered(Forgetful))().roll())));
    expect(error).toMatchObject({ code: "mismatch", path: "list[0].seed" });
    expect(error.message).toMatch(/7 became the number 0.*exchange/);
  });

  test("at a record that changes its object while writing", () => {
    class Careless {
      hp = 5;
      record(recorder) {
        this.hp = recorder.exchange(0, "hp");
      }
    }
    const careless = new (registered(Careless))();
    expect(failure(() => Recorder.verify(holding(careless))).message).toMatch(/^list\[0]: Writing changed "hp"/);
    expect(careless.hp).toBe(5);
  });

  test("at a field that is only written", () => {
    const OneWay = registered(
      class {
        record = (recorder) => recorder.mode === "write" && recorder.exchange(0, "a");
      },
    );
    expect(failure(() => Recorder.verify(holding(new OneWay())))).toMatchObject({
      code: "unread-field",
      path: "list[0].a",
    });
  });

  test("at a constructor that needs create, whether or not it throws", () => {
    class Throws extends Item {
      constructor(service) {
        super();
        service.start();
      }
    }
    class Quiet extends Item {
      constructor(readonly service) {
        super();
      }
    }
    for (const type of [Throws, Quiet, class extends Quiet {}]) {
      const error = failure(() => Recorder.verify(holding(new (registered(type))({ start() {} }))));
      expect(error).toMatchObject({ code: "cannot-construct", path: "list[0]" });
      expect(error.message).toContain("create");
    }
  });

  test("at a missing shared(), even under continue", () => {
    const world = buildWorld(3);
    world.entities[2].items.push(world.entities[1].items[0]);
    const error = failure(() => Recorder.verify(world, { onError: "continue", log() {} }));
    expect(error).toMatchObject({ code: "repeated-object", path: "entities[2].items[1]" });
    expect(error.message).toContain("shared()");
  });

  test("at what only one route gets wrong", () => {
    class Picky {
      n = 0;
      record(recorder) {
        const n = recorder.exchange(this.n, "n");
        if (recorder.intent !== "clone" && recorder.mode === "read") this.n = n;
      }
    }
    expect(failure(() => Recorder.verify(make(registered(Picky), { n: 1 }))).message).toContain("through clone");
  });
});
