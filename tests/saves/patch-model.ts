// The classes and the edits of the stored patches. Neither may change, since the files never do.
import { ref, Registry, t } from "recordable";

export const registry = new Registry();
export const TOOLS = { pen: { width: 1 }, brush: { width: 8 } };

export class Point {
  x = 0;
  y = 0;
  record(recorder) {
    recorder.fields(this, "x", "y");
  }
}

export class Colour {
  constructor(public hex = "000000") {}
}

export class Notes {
  record(recorder) {
    recorder.rest(this, t.any);
  }
}

export class Shape {
  name = "";
  at = new Point();
  tool = TOOLS.pen;
  next: Shape | null = null;
  record(recorder) {
    recorder.record(ref(this, "name"), "name", t.string);
    recorder.record(ref(this, "at"), "at", Point);
    recorder.record(ref(this, "tool"), "tool", t.enum(TOOLS));
    recorder.shared().record(ref(this, "next"), "next", t.nullable(Shape));
  }
}

export class Drawing {
  shapes: Shape[] = [];
  layers = new Map<string, number>();
  tags = new Set<string>();
  size = { w: 1, h: 1 };
  pixels = new Uint16Array(8);
  saved = new Date(0);
  ink = new Colour();
  notes: any = new Notes();
  record(recorder) {
    recorder.shared().record(ref(this, "shapes"), "shapes", t.array(Shape));
    recorder.record(ref(this, "layers"), "layers", t.map(t.string, t.int));
    recorder.record(ref(this, "size"), "size", t.object({ w: t.int, h: t.int }));
    recorder.fields(this, "tags", "pixels", "saved", "ink", "notes");
  }
}

registry.register(Point, "Point");
registry.register(Colour, "Colour", { text: { write: ({ hex }) => hex, read: (hex) => new Colour(hex) } });
registry.register(Notes, "Notes");
registry.register(Shape, "Shape", { version: 2 });
registry.register(Drawing, "Drawing");

const shape = (name: string) => Object.assign(new Shape(), { name });

export function start(): Drawing {
  return Object.assign(new Drawing(), { shapes: [shape("a"), shape("b")], layers: new Map([["back", 0]]) });
}

/** One for each patch. The first shape leaves, and comes back. */
export function edits(): ((drawing: Drawing) => unknown)[] {
  let first: Shape;
  return [
    ({ shapes }) => (shapes[0].at.x = 0.1),
    ({ shapes }) => shapes.push((shapes[1].next = Object.assign(shape("é€"), { next: shapes[1], tool: TOOLS.brush }))),
    ({ shapes }) => (first = shapes.shift()!),
    ({ layers, tags, size }) => (layers.set("front", 1).delete("back"), tags.add("new"), (size.w = -640)),
    ({ pixels, saved, ink }) => ((pixels[1] = pixels[6] = 513), saved.setTime(1e12), (ink.hex = "ff8800")),
    ({ notes }) => {
      const all = [1n, undefined, /a/g, new Map([[{}, new Set([Point])]]), Float32Array.of(0.5), new URL("a:b")];
      Object.assign(notes, { all, fixed: Object.freeze([new Date(5)]) });
    },
    ({ shapes, notes }) => (shapes.splice(1, 0, first), delete notes.fixed),
  ];
}
