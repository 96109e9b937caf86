// The document. These are ordinary classes, and know nothing of undo or patches.
import { type Recorder, ref, register, t } from "recordable";

export const COLOURS = ["tomato", "steelblue", "seagreen", "goldenrod"] as const;

export class Box {
  x = 0;
  y = 0;
  colour: (typeof COLOURS)[number] = "tomato";
  label = "";
  /** The box that a line joins this one to. */
  next: Box | null = null;

  record(recorder: Recorder): void {
    recorder.record(ref(this, "x"), "x", t.int);
    recorder.record(ref(this, "y"), "y", t.int);
    recorder.record(ref(this, "colour"), "colour", t.oneOf(...COLOURS));
    recorder.record(ref(this, "label"), "label", t.string);
    recorder.shared().record(ref(this, "next"), "next", t.nullable(Box));
  }
}

export class Drawing {
  boxes: Box[] = [];

  record(recorder: Recorder): void {
    recorder.shared().record(ref(this, "boxes"), "boxes", t.array(Box));
  }

  /** Adds a box, with a line from another if one is given. */
  add(from?: Box): Box {
    const count = this.boxes.length;
    const box = new Box();
    box.x = 20 + (count % 4) * 115;
    box.y = 20 + (Math.floor(count / 4) % 5) * 68;
    box.colour = COLOURS[count % COLOURS.length];
    box.label = `Box ${count + 1}`;
    this.boxes.push(box);
    if (from) from.next = box;
    return box;
  }

  remove(box: Box): void {
    this.boxes.splice(this.boxes.indexOf(box), 1);
    for (const other of this.boxes) if (other.next === box) other.next = null;
  }
}

register(Box, "Box");
register(Drawing, "Drawing");
