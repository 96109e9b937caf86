import { t } from "recordable";
import { boxOf, logger, make } from "../support/helpers";
import { routes } from "../support/routes";

describe.each(routes)("a field that holds two kinds of primitive, through $name", ({ rt }) => {
  test.each(["", 0, false])("keeps each value's kind, with a warning, if it starts as %j", (start) => {
    const Box = boxOf(undefined, { initial: () => start });
    const values = ["", "True", "5", true, 5, NaN, 5n, 2n ** 70n];
    const boxes = values.map((v) => make(Box, { v }));
    for (const type of [undefined, t.array(Box)]) {
      const { log, codes } = logger();
      expect(rt(boxes, { type, log }).map(({ v }) => v)).toEqual(values);
      expect(new Set(codes())).toEqual(new Set(["wrong-type"]));
    }
  });
});
