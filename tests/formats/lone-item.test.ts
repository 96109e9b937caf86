// In XML, an object whose one field is labelled "li" looks like a list of one. No other format may decide for it.
import { Recorder, ref, Registry, t } from "recordable";
import { make } from "../support/helpers";
import { convert } from "../support/routes";

class Item {
  li: unknown = null;
  record(recorder) {
    recorder.record(ref(this, "li"));
  }
}

class Unaware {
  record() {}
}
const older = new Registry();
older.register(Unaware, "Root", { keepUnknown: true });

const item = (li) => make(Item, { li });
const twice = (value) => [value, value];

describe.each<any>([
  ["a declared class", Item, () => item(3)],
  ["a tagged class", undefined, () => item(3)],
  ["no text in the save", Item, () => item(null)],
  ["a shared object", t.array(Item), () => twice(item(3))],
  ["one inside another", t.array(Item), () => [item(item("a"))]],
  ["a true list of one", t.array(t.int), () => [3]],
])("with %s", (_, type, build) => {
  class Root {
    v = null;
    record(recorder) {
      recorder.shared().record(ref(this, "v"), "v", type);
    }
  }
  const registry = new Registry();
  registry.register(Item, "Item");
  registry.register(Root, "Root");
  const root = make(Root, { v: build() });
  const save = Recorder.write(root, { registry });
  const differences = (input) => Recorder.diff(Recorder.read(input, Root, { registry }), root, { registry });

  test.each<any>([["json"], ["json", "json", "xml"], ["binary", "json"]])("it loads after %s", (...formats: any[]) => {
    const keep = (input, format) =>
      Recorder.write(Recorder.read(input, Unaware, { registry: older }), { registry: older, format });
    expect(differences(formats.reduce(keep, save))).toEqual([]);
  });

  test("it loads after a conversion", () => expect(differences(convert(save, "json"))).toEqual([]));
});
