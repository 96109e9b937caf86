// The game world's classes, written with `rest`.
import { type Recorder, register } from "recordable";

class Vec {
  x = 0;
  y = 0;
  record(recorder: Recorder): void {
    recorder.rest(this);
  }
}

class Item {
  name = "";
  weight = 0;
  count = 0;
  record(recorder: Recorder): void {
    recorder.rest(this);
  }
}

class Faction {
  name = "";
  gold = 0;
  record(recorder: Recorder): void {
    recorder.rest(this);
  }
}

class Entity {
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
    recorder.shared().fields(this, "target", "faction");
    recorder.rest(this);
  }
}

class World {
  tick = 0;
  factions: Faction[] = [];
  entities: Entity[] = [];
  record(recorder: Recorder): void {
    recorder.shared().rest(this);
  }
}

export const classes = { Vec, Item, Faction, Entity, World };
for (const [name, type] of Object.entries(classes)) register<object>(type, `Rest.${name}`);
