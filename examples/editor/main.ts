// The left pane is edited. The right one has objects of its own, and learns of each change from the bytes of its patch.
import { type Change, follow, track } from "recordable/changes";
import { type Box, COLOURS, Drawing } from "./drawing";
import { HEIGHT, Pane, WIDTH } from "./pane";

const find = <T extends Element = HTMLButtonElement>(id: string): T => document.querySelector(`#${id}`) as T;
const [canvas, label] = [find<SVGSVGElement>("writer"), find<HTMLInputElement>("label")];

const drawing = new Drawing();
drawing.add(drawing.add(drawing.add()));
const writer = track(drawing);
const left = new Pane(canvas, drawing);

const state = writer.write();
const follower = follow(state, Drawing);
const right = new Pane(find("follower"), follower.value);
report("Whole state", state);

const done: Change[] = [];
const undone: Change[] = [];
let selected: Box | undefined;
let drag: { box: Box; x: number; y: number } | undefined;

function report(name: string, bytes: Uint8Array): void {
  const line = document.createElement("li");
  line.textContent = `${name}: ${bytes.length} bytes`;
  find("patches").prepend(line);
}

/** Shows a change, and sends it. Between two machines the patch would go through a WebSocket here. */
function publish(name: string, change: Change): Change {
  left.show(change);
  const patch = change.write();
  right.show(follower.apply(patch));
  report(name, patch);
  return change;
}

/** Makes one undo step of all that has been done to the drawing since the last. */
function commit(name: string): void {
  const change = writer.commit();
  if (change) {
    done.push(publish(name, change));
    undone.length = 0;
  }
  select(selected);
}

/** Redo is the undoing of an undo. */
function takeBack(name: string, from: Change[], to: Change[]): void {
  const change = drag ? undefined : from.pop();
  if (change) to.push(publish(name, writer.undo(change)));
  select(selected);
}

function select(box: Box | undefined): void {
  selected = box && drawing.boxes.includes(box) ? box : undefined;
  left.select(selected);
  label.value = selected?.label ?? "";
  for (const id of ["colour", "delete", "label"]) find(id).disabled = !selected;
  find("undo").disabled = done.length === 0;
  find("redo").disabled = undone.length === 0;
}

function edit(name: string, action: (box: Box) => unknown): () => void {
  return () => {
    if (selected) action(selected);
    commit(name);
  };
}

find("add").onclick = () => {
  selected = drawing.add(selected);
  commit("Add");
};
find("colour").onclick = edit(
  "Colour",
  (box) => (box.colour = COLOURS[(COLOURS.indexOf(box.colour) + 1) % COLOURS.length]),
);
find("delete").onclick = edit("Delete", (box) => drawing.remove(box));
label.onchange = edit("Rename", (box) => (box.label = label.value));
find("undo").onclick = () => takeBack("Undo", done, undone);
find("redo").onclick = () => takeBack("Redo", undone, done);
document.onkeydown = (event) => {
  if (event.target === label || !(event.ctrlKey || event.metaKey) || event.key.toLowerCase() !== "z") return;
  find(event.shiftKey ? "redo" : "undo").click();
};

function pointOf({ clientX, clientY }: PointerEvent): DOMPoint {
  return new DOMPoint(clientX, clientY).matrixTransform(canvas.getScreenCTM()?.inverse());
}

canvas.onpointerdown = (event) => {
  // A label that is being typed belongs to the box that was selected until now.
  label.blur();
  const [box, { x, y }] = [left.boxAt(event.target), pointOf(event)];
  select(box);
  drag = box && { box, x: x - box.x, y: y - box.y };
  canvas.setPointerCapture(event.pointerId);
};
canvas.onpointermove = (event) => {
  if (!drag) return;
  const [{ x, y }, { width, height }] = [pointOf(event), canvas.viewBox.baseVal];
  drag.box.x = Math.max(0, Math.min(Math.round(x - drag.x), width - WIDTH));
  drag.box.y = Math.max(0, Math.min(Math.round(y - drag.y), height - HEIGHT));
  left.show({ added: [], changed: [drag.box], removed: [] });
};
// The whole drag is one step, since nothing is committed until it ends.
canvas.onlostpointercapture = () => {
  drag = undefined;
  commit("Move");
};

select(undefined);
