// Shows a drawing as SVG. After a change it touches only the boxes that the change concerns.
import type { Change } from "recordable/changes";
import { Box, type Drawing } from "./drawing";

export const [WIDTH, HEIGHT] = [90, 40];

function element(name: string, parent: Element, attributes: object = {}): SVGElement {
  return set(parent.appendChild(document.createElementNS("http://www.w3.org/2000/svg", name)), attributes);
}

function set<T extends Element>(target: T, attributes: object): T {
  for (const [name, value] of Object.entries(attributes)) target.setAttribute(name, String(value));
  return target;
}

export class Pane {
  readonly #groups = new Map<Box, SVGElement>();
  readonly #lines: SVGElement;
  readonly #boxes: SVGElement;

  constructor(
    svg: Element,
    private readonly drawing: Drawing,
  ) {
    this.#lines = element("path", svg, { class: "lines" });
    this.#boxes = element("g", svg);
    this.show({ added: drawing.boxes, changed: [drawing], removed: [] });
  }

  show({ added, changed, removed }: Omit<Change, "write">): void {
    const { boxes } = this.drawing;
    for (const box of removed as Box[]) {
      this.#groups.get(box)?.remove();
      this.#groups.delete(box);
    }
    for (const object of [...added, ...changed]) if (object instanceof Box) this.#draw(object);
    if (changed.includes(this.drawing)) this.#boxes.append(...boxes.flatMap((box) => this.#groups.get(box) ?? []));
    const centre = ({ x, y }: Box): string => `${x + WIDTH / 2} ${y + HEIGHT / 2}`;
    set(this.#lines, { d: boxes.map((box) => (box.next ? `M${centre(box)}L${centre(box.next)}` : "")).join("") });
  }

  boxAt(target: EventTarget | null): Box | undefined {
    return [...this.#groups].find(([, group]) => group.contains(target as Node))?.[0];
  }

  select(selected: Box | undefined): void {
    for (const [box, group] of this.#groups) group.classList.toggle("selected", box === selected);
  }

  #draw(box: Box): void {
    let group = this.#groups.get(box);
    if (group === undefined) {
      this.#groups.set(box, (group = element("g", this.#boxes, { class: "box" })));
      element("rect", group, { width: WIDTH, height: HEIGHT, rx: 6 });
      element("text", group, { x: WIDTH / 2, y: HEIGHT / 2 });
    }
    set(group, { transform: `translate(${box.x} ${box.y})`, fill: box.colour });
    group.children[1].textContent = box.label;
  }
}
