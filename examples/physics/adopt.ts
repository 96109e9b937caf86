// Makes a planck.js world saveable from outside. `Recorder.verify(world, { onError: "continue" })` names each line.
import * as planck from "planck";
import { type ClassOptions, type Recorder, ref, Registry, t } from "recordable";

type Anything = Record<string, unknown>;

/** Each contact holds the private function for its pair of shapes. They are saved by name, so this collects them. */
function contactFunctions(): Anything {
  const [a, b] = [new planck.Vec2(0, 0), new planck.Vec2(1, 0)];
  const shapes = [new planck.Chain([a, b]), new planck.Edge(a, b), new planck.Box(1, 1), new planck.Circle(1)];
  const world = new planck.World();
  for (const shape of [...shapes, ...shapes]) world.createDynamicBody().createFixture(shape);
  world.step(0);
  const table: Anything = {};
  for (let contact = world.getContactList(); contact; contact = contact.getNext()) {
    const name = `${contact.getFixtureA().getType()} and ${contact.getFixtureB().getType()}`;
    table[name] = Reflect.get(contact, "m_evaluateFcn");
  }
  return table;
}

export const CONTACT_FUNCTIONS = contactFunctions();

// planck keeps removed contacts and tree nodes in private pools. A rewind brings such objects back to life, and the pool
// would hand them out a second time. So they are left to the garbage collector.
const pool = Object.getPrototypeOf(Reflect.get(new planck.DynamicTree(), "stackPool"));
const { release } = pool;
pool.release = function (item: unknown): void {
  if (!(item instanceof planck.Contact || item instanceof planck.TreeNode)) release.call(this, item);
};

/** The fields whose objects other fields hold too. */
const SHARED: Record<string, string[]> = {
  World: ["m_bodyList", "m_contactList", "m_jointList"],
  DynamicTree: ["m_root", "m_nodes"],
  TreeNode: ["userData", "parent", "child1", "child2"],
  Body: ["m_world", "m_jointList", "m_contactList", "m_fixtureList", "m_prev", "m_next", "m_userData"],
  Sweep: ["localCenter"],
  Fixture: ["m_body", "m_shape", "m_next", "m_proxies", "m_userData"],
  FixtureProxy: ["fixture"],
  Contact: ["m_nodeA", "m_nodeB", "m_fixtureA", "m_fixtureB", "m_prev", "m_next"],
  ContactImpulse: ["contact"],
};

/** Closures, listeners and scratch space. The constructors of these classes run, and build them. */
const IGNORED: Record<string, string[]> = {
  World: ["m_solver", "m_step_callback", "_listeners"],
  BroadPhase: ["query", "queryCallback", "m_callback"],
  DynamicTree: ["inputPool", "stackPool", "iteratorPool"],
};

const PARTS =
  `Vec2 Vec3 Rot Transform Mat22 Mat33 AABB TimeStep Manifold ManifoldPoint ContactID VelocityConstraintPoint
  Velocity Position BoxShape PolygonShape CircleShape EdgeShape`.split(/\s+/);
const LINKS = ["ContactEdge", "JointEdge", "ChainShape", ...Object.keys(planck).filter((name) => /.Joint$/.test(name))];

/** planck does not export two of the classes. */
const body = new planck.World().createBody() as unknown as Record<string, object>;
export const CLASSES = { ...planck, Velocity: body.c_velocity.constructor, Position: body.c_position.constructor };

/** @param optionsFor Gives a class other options, by its name. */
export function adoptPlanck(
  optionsFor?: (name: string, usual: ClassOptions<object>) => ClassOptions<object>,
): Registry {
  const registry = new Registry();
  for (const name of new Set([...Object.keys({ ...SHARED, ...IGNORED }), ...PARTS, ...LINKS])) {
    const [ignored, shared, isLink] = [IGNORED[name] ?? [], SHARED[name] ?? [], LINKS.includes(name)];
    const options = {
      construct: name in IGNORED,
      record(object: object, recorder: Recorder): void {
        recorder.ignore(...ignored);
        if (name === "Contact")
          recorder.record(ref(object as Anything, "m_evaluateFcn"), "m_evaluateFcn", t.enum(CONTACT_FUNCTIONS));
        recorder.shared().fields(object, ...shared);
        (isLink ? recorder.shared() : recorder).rest(object);
      },
    };
    registry.register(Reflect.get(CLASSES, name), `Planck.${name}`, optionsFor?.(name, options) ?? options);
  }
  return registry;
}
