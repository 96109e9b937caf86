import { type Body, Box, Circle, Edge, RevoluteJoint, World } from "planck";

/** Boxes and balls that fall onto the ground in a heap. Some are joined to their neighbour. */
export function buildScene(bodies: number): World {
  const world = new World({ gravity: { x: 0, y: -10 } });
  let last: Body = world.createBody();
  last.createFixture(new Edge({ x: -60, y: 0 }, { x: 60, y: 0 }));
  for (let index = 0; index < bodies; index++) {
    const [column, row] = [index % 11, Math.floor(index / 11)];
    const body = world.createDynamicBody({ x: column * 1.1 + (row % 2) * 0.3, y: 1 + row * 1.2 });
    body.createFixture(index % 4 ? new Box(0.5, 0.5) : new Circle(0.5), { density: 1, friction: 0.4 });
    if (column === 5) world.createJoint(new RevoluteJoint({}, last, body, body.getPosition()));
    last = body;
  }
  return world;
}

/** Plays on, and returns where every body is and how it moves. */
export function play(world: World, steps: number): string {
  for (let step = 0; step < steps; step++) world.step(1 / 60);
  const bodies = [];
  for (let body = world.getBodyList(); body; body = body.getNext())
    bodies.push([body.getPosition(), body.getAngle(), body.getLinearVelocity()]);
  return JSON.stringify(bodies);
}
