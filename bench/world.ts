// The game world, in two families of classes that differ only in how `record` is written.
import { type Recorder, ref, register, t } from "recordable";

export class Vec {
  x = 0;
  y = 0;
  record(recorder: Recorder): void {
    this.x = recorder.exchange(this.x, "x");
    this.y = recorder.exchange(this.y, "y");
  }
}

export class Item {
  name = "";
  weight = 0;
  count = 0;
  record(recorder: Recorder): void {
    this.name = recorder.exchange(this.name, "name");
    this.weight = recorder.exchange(this.weight, "weight");
    this.count = recorder.exchange(this.count, "count");
  }
}

export class Faction {
  name = "";
  gold = 0;
  record(recorder: Recorder): void {
    this.name = recorder.exchange(this.name, "name");
    this.gold = recorder.exchange(this.gold, "gold");
  }
}

export class Entity {
  id = 0;
  name = "";
  hp = 100;
  alive = true;
  pos = new Vec();
  vel = new Vec();
  items: Item[] = [];
  tags: string[] = [];
  target: Entity | null = null;
  faction: Faction | null = null;
  record(recorder: Recorder): void {
    this.id = recorder.exchange(this.id, "id");
    this.name = recorder.exchange(this.name, "name");
    this.hp = recorder.exchange(this.hp, "hp");
    this.alive = recorder.exchange(this.alive, "alive");
    this.pos = recorder.exchange(this.pos, "pos", Vec);
    this.vel = recorder.exchange(this.vel, "vel", Vec);
    this.items = recorder.exchange(this.items, "items", t.array(Item));
    this.tags = recorder.exchange(this.tags, "tags", t.array(t.string));
    this.target = recorder.shared().exchange(this.target, "target");
    this.faction = recorder.shared().exchange(this.faction, "faction");
  }
}

export class World {
  tick = 0;
  factions: Faction[] = [];
  entities: Entity[] = [];
  record(recorder: Recorder): void {
    this.tick = recorder.exchange(this.tick, "tick");
    this.factions = recorder.shared().exchange(this.factions, "factions", t.array(Faction));
    this.entities = recorder.shared().exchange(this.entities, "entities", t.array(Entity));
  }
}

class RefVec {
  x = 0;
  y = 0;
  record(recorder: Recorder): void {
    recorder.record(ref(this, "x"));
    recorder.record(ref(this, "y"));
  }
}

class RefItem {
  name = "";
  weight = 0;
  count = 0;
  record(recorder: Recorder): void {
    recorder.record(ref(this, "name"));
    recorder.record(ref(this, "weight"));
    recorder.record(ref(this, "count"));
  }
}

class RefFaction {
  name = "";
  gold = 0;
  record(recorder: Recorder): void {
    recorder.record(ref(this, "name"));
    recorder.record(ref(this, "gold"));
  }
}

class RefEntity {
  id = 0;
  name = "";
  hp = 100;
  alive = true;
  pos = new RefVec();
  vel = new RefVec();
  items: RefItem[] = [];
  tags: string[] = [];
  target: RefEntity | null = null;
  faction: RefFaction | null = null;
  record(recorder: Recorder): void {
    recorder.record(ref(this, "id"));
    recorder.record(ref(this, "name"));
    recorder.record(ref(this, "hp"));
    recorder.record(ref(this, "alive"));
    recorder.record(ref(this, "pos"), "pos", RefVec);
    recorder.record(ref(this, "vel"), "vel", RefVec);
    recorder.record(ref(this, "items"), "items", t.array(RefItem));
    recorder.record(ref(this, "tags"), "tags", t.array(t.string));
    recorder.shared().record(ref(this, "target"));
    recorder.shared().record(ref(this, "faction"));
  }
}

class RefWorld {
  tick = 0;
  factions: RefFaction[] = [];
  entities: RefEntity[] = [];
  record(recorder: Recorder): void {
    recorder.record(ref(this, "tick"));
    recorder.shared().record(ref(this, "factions"), "factions", t.array(RefFaction));
    recorder.shared().record(ref(this, "entities"), "entities", t.array(RefEntity));
  }
}

export const FAMILIES = {
  exchange: { Vec, Item, Faction, Entity, World },
  ref: { Vec: RefVec, Item: RefItem, Faction: RefFaction, Entity: RefEntity, World: RefWorld },
};
for (const [form, classes] of Object.entries(FAMILIES)) {
  for (const [name, type] of Object.entries(classes))
    register<object>(type, `${form === "ref" ? "Ref" : "Game"}.${name}`);
}

/** A seeded generator of numbers from 0 up to 1. */
export function generator(seed: number): () => number {
  return () => (seed = (seed * 48271) % 2147483647) / 2147483647;
}

export function buildWorld(size: number, form: keyof typeof FAMILIES = "exchange"): World {
  const classes = FAMILIES[form];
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

/** What a careful programmer would write for these classes alone. No general copier can beat it. */
export function cloneByHand(world: World): World {
  const copy = new World();
  const factions = new Map(world.factions.map((faction) => [faction, Object.assign(new Faction(), faction)]));
  const entities = new Map<Entity | null, Entity>();
  copy.tick = world.tick;
  copy.factions = [...factions.values()];
  copy.entities = world.entities.map((entity) => {
    const twin = new Entity();
    twin.id = entity.id;
    twin.name = entity.name;
    twin.hp = entity.hp;
    twin.alive = entity.alive;
    twin.pos.x = entity.pos.x;
    twin.pos.y = entity.pos.y;
    twin.vel.x = entity.vel.x;
    twin.vel.y = entity.vel.y;
    twin.items = entity.items.map((item) => {
      const same = new Item();
      same.name = item.name;
      same.weight = item.weight;
      same.count = item.count;
      return same;
    });
    twin.tags = entity.tags.slice();
    twin.faction = factions.get(entity.faction as Faction) ?? null;
    entities.set(entity, twin);
    return twin;
  });
  world.entities.forEach((entity, index) => (copy.entities[index].target = entities.get(entity.target) ?? null));
  return copy;
}

/** The same world with numbers in place of links, for peers that cannot follow a cycle. */
export function withoutLinks(size: number): World {
  const world = buildWorld(size);
  for (const entity of world.entities) {
    Object.assign(entity, { target: entity.target?.id, faction: world.factions.indexOf(entity.faction as Faction) });
  }
  return world;
}
