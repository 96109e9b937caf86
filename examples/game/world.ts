// The state of a small strategy game: entities that own items, and point at each other and at factions.
import { type IRecordable, type Recorder, ref, register, t } from "recordable";

export class Vec implements IRecordable {
  constructor(
    public x = 0,
    public y = 0,
  ) {}

  record(recorder: Recorder): void {
    recorder.fields(this, "x", "y");
  }
}

export class Item implements IRecordable {
  name = "";
  weight = 0;

  record(recorder: Recorder): void {
    recorder.fields(this, "name");
    recorder.record(ref(this, "weight"), "weight", t.int);
  }
}

export class Weapon extends Item {
  damage = 0;

  override record(recorder: Recorder): void {
    super.record(recorder);
    recorder.record(ref(this, "damage"), "damage", t.int);
  }
}

export class Faction implements IRecordable {
  name = "";
  leader: Entity | null = null;

  record(recorder: Recorder): void {
    recorder.fields(this, "name");
    recorder.shared().record(ref(this, "leader"), "leader", t.nullable(Entity));
  }
}

export enum Mood {
  Calm,
  Angry,
  Sleepy,
}

export class Entity implements IRecordable {
  name = "";
  hp = 100;
  mood = Mood.Calm;
  pos = new Vec();
  items: Item[] = [];
  faction: Faction | null = null;
  target: Entity | null = null;
  #seed = 1;

  /** A number from 0 to 99. The generator's state is private, and is saved all the same. */
  roll(): number {
    this.#seed = (this.#seed * 48271 + this.name.length) % 2147483647;
    return this.#seed % 100;
  }

  record(recorder: Recorder): void {
    recorder.fields(this, "name", "hp");
    recorder.record(ref(this, "mood"), "mood", t.enum(Mood));
    recorder.record(ref(this, "pos"), "pos", Vec);
    recorder.record(ref(this, "items"), "items", t.array(Item));
    recorder.shared().record(ref(this, "faction"), "faction", t.nullable(Faction));
    recorder.shared().record(ref(this, "target"), "target", t.nullable(Entity));
    this.#seed = recorder.exchange(this.#seed, "seed");
  }
}

export class World implements IRecordable {
  turn = 0;
  factions: Faction[] = [];
  entities: Entity[] = [];
  /** Derived, so it is rebuilt rather than saved. */
  byName = new Map<string, Entity>();

  /** Each entity strikes its target and takes a step. The fallen leave, and those who aimed at them aim further. */
  playTurn(): void {
    for (const entity of this.entities) {
      if (entity.target) entity.target.hp -= entity.roll() % 20;
      entity.pos.x += (entity.roll() % 3) - 1;
    }
    this.entities = this.entities.filter(({ hp }) => hp > 0);
    for (const entity of this.entities)
      if (entity.target && entity.target.hp <= 0) entity.target = entity.target.target;
    this.turn++;
    this.afterRead();
  }

  record(recorder: Recorder): void {
    recorder.fields(this, "turn");
    // Other fields point at these objects too, so the lists are shared as well.
    recorder.shared().record(ref(this, "factions"), "factions", t.array(Faction));
    recorder.shared().record(ref(this, "entities"), "entities", t.array(Entity));
    recorder.ignore("byName");
  }

  afterRead(): void {
    this.byName = new Map(this.entities.map((entity) => [entity.name, entity]));
  }
}

register(Vec, "Game.Vec");
register(Item, "Game.Item");
register(Weapon, "Game.Weapon");
register(Faction, "Game.Faction");
register(Entity, "Game.Entity");
register(World, "Game.World");

export function buildWorld(size: number): World {
  const world = new World();
  world.turn = 42;
  world.factions = ["Ember", "Tide"].map((name) => Object.assign(new Faction(), { name }));
  for (let index = 0; index < size; index++) {
    const entity = Object.assign(new Entity(), { name: `unit ${index}`, faction: world.factions[index % 2] });
    entity.pos = new Vec(entity.roll() / 4, entity.roll() / 4);
    entity.mood = entity.roll() % 3;
    entity.items.push(Object.assign(new Item(), { name: "bread", weight: 1 }));
    if (index % 3 === 0) entity.items.push(Object.assign(new Weapon(), { name: "axe", weight: 4, damage: 9 }));
    world.entities.push(entity);
  }
  world.entities.forEach((entity, index) => (entity.target = world.entities[(index + 1) % size]));
  world.factions.forEach((faction, index) => (faction.leader = world.entities[index]));
  world.afterRead();
  return world;
}
