// The battle simulator @pkmn/sim, adopted from outside, and battles to play with it.
import { Battle, Dex, Pokemon, PRNG, Side } from "@pkmn/sim";
import { ref, Registry, t } from "recordable";
import { seeded } from "../support/seeded";

const FORMAT = "gen9customgame" as any;
const dex = Dex.forFormat(FORMAT);

const all = (table) => table.all().filter(({ isNonstandard }) => !isNonstandard);
const [SPECIES, MOVES, ITEMS, ABILITIES] = [dex.species, dex.moves, dex.items, dex.abilities].map(all);

/** Two teams of six, drawn from everything in the game. */
export function startBattle(seed: number): Battle {
  const below = seeded(seed);
  const pick = (list) => list[below(list.length)].name;
  const member = (): any => ({
    species: pick(SPECIES),
    item: pick(ITEMS),
    ability: pick(ABILITIES),
    moves: [0, 1, 2, 3].map(() => pick(MOVES)),
  });
  const player = (name) => ({ name, team: Array.from({ length: 6 }, member) });
  const battle = new Battle({ formatid: FORMAT, seed: `1,2,3,${seed}`, p1: player("A"), p2: player("B") });
  battle.makeChoices();
  return battle;
}

/** Plays on, and returns all that has happened but for the time of day. */
export function playBattle(battle: Battle, turns: number, seed = 0): string {
  const below = seeded(seed);
  for (let turn = 0; turn < turns && !battle.ended; turn++) {
    for (const side of battle.sides) {
      if (side.isChoiceDone()) continue;
      if (!side.choose(below(6) ? `move ${1 + below(4)}` : `switch ${2 + below(5)}`)) side.autoChoose();
    }
    battle.commitChoices();
  }
  return battle.log.filter((line) => !line.startsWith("|t:|")).join("\n");
}

const sample: any = startBattle(1);
const classOf = (object) => object.constructor;

/** The game's data is found by name, and never copied. */
const DEFINITIONS: [name: string, sample: object, write: (value) => string, read: (text) => unknown][] = [
  ["Dex", dex, ({ currentMod }) => currentMod, (mod) => Dex.mod(mod)],
  ["Format", sample.format, ({ id }) => id, (id) => Dex.formats.get(id)],
  ["RuleTable", sample.ruleTable, () => FORMAT, (id) => Dex.formats.getRuleTable(Dex.formats.get(id))],
  ["Species", SPECIES[0], ({ id }) => id, (id) => dex.species.get(id)],
  ["Item", ITEMS[0], ({ id }) => id, (id) => dex.items.get(id)],
  ["Ability", ABILITIES[0], ({ id }) => id, (id) => dex.abilities.get(id)],
  ["Condition", dex.conditions.get("brn"), ({ id }) => id, (id) => dex.conditions.getByID(id)],
];

const holdsFunction = (value) =>
  typeof value === "function" ||
  (value?.constructor === Object || Array.isArray(value) ? Object.values(value).some(holdsFunction) : false);

/** The keys of each move that hold its behaviour. */
const behaviours = new Map<string, string[]>();
function behaviourOf(id: string): string[] {
  const move = dex.moves.get(id);
  if (!behaviours.has(id))
    behaviours.set(
      id,
      Object.keys(move).filter((key) => holdsFunction(move[key])),
    );
  return behaviours.get(id)!;
}

export const registry = new Registry();
for (const [name, object, write, read] of DEFINITIONS)
  registry.register<any>(classOf(object), `Sim.${name}`, { immutable: true, text: { write, read } });

const everything = (...ignored: string[]) => ({
  record(object, recorder) {
    recorder.ignore(...ignored);
    recorder.shared().rest(object, t.any);
  },
});

for (const type of [Side, PRNG, ...[sample.field, sample.queue, sample.actions, sample.prng.rng].map(classOf)])
  registry.register(type, `Sim.${type.name}`, { construct: false, ...everything() });

// Only its constructor can make a Pokémon's two closures. All else that it sets is then read.
const scratch = startBattle(2).p1;
registry.register(Pokemon, "Sim.Pokemon", {
  create: () => new Pokemon({ species: "Ditto", moves: ["Transform"] }, scratch),
  ...everything("getHealth", "getFullDetails"),
});

registry.register(Battle, "Sim.Battle", { construct: false, ...everything("toID", "trunc", "clampIntRange", "send") });
(Battle.prototype as any).afterRead = function () {
  for (const key of ["toID", "trunc", "clampIntRange", "send"]) this[key] ??= sample[key];
};

// A move is either a frozen definition, or a copy of one that is in use and that the battle changes.
registry.register<any>(classOf(MOVES[0]), "Sim.Move", {
  create: (recorder) => {
    const id = recorder.exchange("", "id");
    return recorder.has("hit") ? dex.getActiveMove(id) : dex.moves.get(id);
  },
  record(move, recorder) {
    recorder.record(ref(move, "id"));
    if (Object.isFrozen(move)) return;
    recorder.ignore(...behaviourOf(move.id));
    recorder.shared().rest(move, t.any);
  },
});
