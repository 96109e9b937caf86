// A built-in type that this release lacks shows a newer save, which an older backup must not replace.
import { Recorder, t } from "recordable";
import { boxOf, failure, json, registered, xml } from "../support/helpers";

const savesWith = (name) => [
  xml(`<data><v class="js:${name}">text</v></data>`),
  xml(`<data><v class="js:${name}" /></data>`),
  xml(`<data><v class="js:${name}"><li>1</li></v></data>`),
  xml(`<data><v class="js:${name}" zone="UTC"><a>1</a></v></data>`),
  xml('<data><v ref="a" /></data>', `<Ref id="a" class="js:${name}"><a>1</a></Ref>`),
  json(`{"v":{"$${name}":"text"}}`),
  json(`{"v":{"$${name}":[1]}}`),
  json(`{"v":{"$class":"js:${name}","a":1}}`),
  json(`{"v":{"$class":"js:${name}","$value":"text"}}`),
];

const Keeper = registered(class {}, { record() {}, keepUnknown: true });
const READERS = [boxOf(), boxOf(t.any), boxOf(t.date), boxOf(t.array(t.int)), boxOf(Keeper), boxOf(t.raw), Keeper];

test.each(["Temporal", "SuppressedError", "Blob", "WeakMap"])("js:%s is from a newer release", (name) => {
  for (const save of savesWith(name)) {
    for (const type of READERS)
      expect(failure(() => Recorder.read(save, type))).toMatchObject({ code: "newer-version", path: "v" });
  }
  expect(failure(() => Recorder.read(json(`{"$Class":"js:${name}"}`), t.any)).code).toBe("newer-version");
});

test.each([
  ["Dtae", "Date"],
  ["regexp", "RegExp"],
  ["Flaot32Array", "Float32Array"],
  ["TypError", "TypeError"],
  ["Url", "URL"],
])("js:%s is a misspelling of %s", (name, meant) => {
  for (const save of savesWith(name)) {
    expect(failure(() => Recorder.read(save, boxOf()))).toMatchObject({
      code: "unknown-class",
      message: expect.stringContaining(`Did you mean "${meant}"?`),
    });
  }
});

test("so is the name of a class that is itself the value", () => {
  expect(failure(() => Recorder.read(json('{"$Class":"js:TypError"}'), t.any)).message).toContain('"TypeError"?');
});

test("a known tag in the wrong place is still damage", () => {
  for (const value of ['{"$Date":[1]}', '{"$class":"js:Date"}', '{"$URL":"a:b"}', '{"$Enum":"a"}'])
    expect(failure(() => Recorder.read(json(value), t.any)).code).toBe("bad-structure");
});
