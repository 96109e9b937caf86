// The game world: entities with parts of their own, and links to each other. Its forms differ in how `record` is written.
import { generator } from "./random";
import { classes as conditional } from "./world-conditional";
import { classes as exchange } from "./world-exchange";
import { classes as fields } from "./world-fields";
import { classes as withPrivate } from "./world-private";
import { type Faction, classes as ref, type World } from "./world-ref";
import { classes as rest } from "./world-rest";
import { classes as withVersion } from "./world-version";

const FORMS = { ref, fields, rest, exchange, private: withPrivate, version: withVersion, conditional };
export type Form = keyof typeof FORMS;

export function buildWorld(size: number, form: Form = "ref"): World {
  const classes: typeof ref = FORMS[form];
  const random = generator(size);
  const pick = <T>(choices: T[]): T => choices[Math.floor(random() * choices.length)];
  const world = new classes.World();
  world.factions = Array.from({ length: 8 }, (_, index) =>
    Object.assign(new classes.Faction(), { name: `faction ${index}`, gold: 1000 * index }),
  );
  for (let id = 0; id < size; id++) {
    const entity = Object.assign(new classes.Entity(), {
      id,
      name: `entity ${id}`,
      hp: Math.ceil(random() * 200),
      faction: pick(world.factions),
    });
    if ("seed" in entity) entity.seed = id + 1;
    Object.assign(entity.pos, { x: random() * 1000, y: random() * 1000 });
    Object.assign(entity.vel, { x: random() - 0.5, y: random() - 0.5 });
    entity.items = [0, 1, 2].map(() =>
      Object.assign(new classes.Item(), {
        name: pick(["sword", "potion", "arrow", "iron ore", "map"]),
        weight: Math.round(random() * 100) / 10,
        count: Math.ceil(random() * 20),
      }),
    );
    entity.tags = [pick(["enemy", "friend", "neutral"]), pick(["flying", "swimming", "walking"])];
    world.entities.push(entity);
  }
  for (const entity of world.entities) entity.target = pick(world.entities);
  return world;
}

/** The private fields of a world, which no comparison of properties sees. */
export function seedsOf(world: World): unknown[] {
  return world.entities.map((entity) => ("seed" in entity ? entity.seed : undefined));
}

/** The same world with numbers in place of links, for peers that cannot follow a cycle. */
export function buildTree(size: number): World {
  const world = buildWorld(size);
  for (const entity of world.entities) {
    Object.assign(entity, { target: entity.target?.id, faction: world.factions.indexOf(entity.faction as Faction) });
  }
  return world;
}
