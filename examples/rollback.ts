// Rollback netcode: two peers play at once over a slow line, and end in the same state: npx tsx examples/rollback.ts
import { type Checkpoint, type IRecordable, Recorder, register } from "recordable";

class Fighter implements IRecordable {
  hp = 100;

  constructor(public x = 0) {}

  record(recorder: Recorder): void {
    recorder.fields(this, "hp", "x");
  }
}

/** A step to the left or right, or 0 to stand and strike. */
type Input = -1 | 0 | 1;

class Match implements IRecordable {
  frame = 0;
  fighters = [new Fighter(-3), new Fighter(3)];
  #seed = 1;

  step(inputs: Input[]): void {
    const [left, right] = this.fighters;
    this.fighters.forEach((fighter, side) => {
      fighter.x += inputs[side];
      if (inputs[side] !== 0 || Math.abs(left.x - right.x) > 4) return;
      this.#seed = (this.#seed * 48271) % 2147483647;
      this.fighters[1 - side].hp -= this.#seed % 4;
    });
    this.frame++;
  }

  record(recorder: Recorder): void {
    recorder.fields(this, "frame", "fighters");
    this.#seed = recorder.exchange(this.#seed, "seed");
  }
}
register(Fighter, "Duel.Fighter");
register(Match, "Duel.Match");

const MAX_LAG = 8;

class Peer {
  readonly match = new Match();
  rollbacks = 0;
  readonly #own: Input[] = [];
  readonly #remote: Input[] = [];
  /** For each frame that was played on a guess: that guess. */
  readonly #guesses = new Map<number, Input>();
  /** The state before each of the last frames. They take turns, so that playing makes no garbage. */
  readonly #history: Checkpoint[] = Array.from({ length: MAX_LAG + 1 }, () => Recorder.checkpoint(this.match));

  constructor(readonly side: 0 | 1) {}

  /** Plays a frame at once, without waiting for the other peer. */
  press(input: Input): void {
    this.#own.push(input);
    this.#catchUp();
  }

  /** Takes the other peer's next input. If the guess was wrong, goes back and plays those frames again. */
  receive(input: Input): void {
    const frame = this.#remote.push(input) - 1;
    const guess = this.#guesses.get(frame);
    if (guess !== undefined && guess !== input) {
      this.#history[frame % this.#history.length].rewind();
      this.rollbacks++;
    }
    for (const played of this.#guesses.keys())
      if (played === frame || played >= this.match.frame) this.#guesses.delete(played);
    this.#catchUp();
  }

  #catchUp(): void {
    for (let { frame } = this.match; frame < this.#own.length; frame++) {
      // The other player is most likely still doing the same.
      const input = this.#remote[frame] ?? this.#remote.at(-1) ?? 0;
      if (frame >= this.#remote.length) this.#guesses.set(frame, input);
      this.#history[frame % this.#history.length].update();
      this.match.step(this.side === 0 ? [this.#own[frame], input] : [input, this.#own[frame]]);
    }
  }
}

const FRAMES = 120;
/** How many frames late each peer's inputs arrive. */
const LAG = [3, 7];
const inputOf = (side: number, frame: number) => ((Math.floor(frame / (4 + side)) % 3) - 1) as Input;

const peers = [new Peer(0), new Peer(1)];
const drawn = peers[0].match.fighters[0]; // As a renderer would hold it.
for (let now = 0; now < FRAMES + Math.max(...LAG); now++) {
  for (const side of [0, 1]) {
    if (now < FRAMES) peers[side].press(inputOf(side, now));
    const sent = now - LAG[side];
    if (sent >= 0 && sent < FRAMES) peers[1 - side].receive(inputOf(side, sent));
  }
}

const local = new Match();
while (local.frame < FRAMES) local.step([inputOf(0, local.frame), inputOf(1, local.frame)]);

for (const { side, rollbacks, match } of peers)
  console.log(`Peer ${side} rolled back ${rollbacks} times, and ends at ${Recorder.checksum(match)}.`);
console.log(`With no lag, the match ends at ${Recorder.checksum(local)}.`);
console.log(`The renderer still holds the live fighter: ${drawn === peers[0].match.fighters[0]}, at ${drawn.hp} hp.`);
