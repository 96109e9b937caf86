import { type Checkpoint, Recorder } from "recordable";
import { deleteSlot, exportSlot, importSlot, loadSlot, saveSlot } from "recordable/web";
import { draw } from "./draw";
import { Game, HEIGHT, WIDTH } from "./game";
import { chosenSlot, database, showSlots, summaryOf } from "./menu";

const TICK_MS = 1000 / 60;
/** A checkpoint every three ticks, for thirty seconds. */
const CHECKPOINT_TICKS = 3;
const MAX_CHECKPOINTS = 600;

const element = <T extends HTMLElement>(id: string): T => document.getElementById(id) as T;
const canvas = element<HTMLCanvasElement>("field");
const slider = element<HTMLInputElement>("rewind");
const picker = element<HTMLInputElement>("file");
const textBox = element<HTMLTextAreaElement>("text");

let game = new Game();
let history: Checkpoint[] = [Recorder.checkpoint(game)];
/** The checkpoint that the slider has gone back to. Playing on from there drops the later ones. */
let rewoundTo: number | undefined;
let paused = false;

function show(): void {
  draw(canvas.getContext("2d") as CanvasRenderingContext2D, game);
  element("checksum").textContent = Recorder.checksum(game);
  element("tick").textContent = String(game.tick);
  game.fleets.forEach(({ name, score }, index) => (element(`fleet${index}`).textContent = `${name} ${score}`));
  element("pause").textContent = paused ? "Play" : "Pause";
  slider.max = String(history.length - 1);
  slider.value = String(rewoundTo ?? history.length - 1);
}

function remember(): void {
  if (rewoundTo !== undefined) history.length = rewoundTo + 1;
  rewoundTo = undefined;
  if (history.push(Recorder.checkpoint(game)) > MAX_CHECKPOINTS) history.shift();
}

/** Loading builds a new game, so a load that fails leaves the running game as it is. */
function open(loaded: Game, name: string): string {
  game = loaded;
  history = [Recorder.checkpoint(game)];
  rewoundTo = undefined;
  paused = true;
  return `Loaded ${name} at tick ${game.tick}. Press Play to go on.`;
}

/** Runs a control's action, and shows what it says or what went wrong. */
function on(target: EventTarget, event: string, action: () => Promise<string | void> | string | void): void {
  target.addEventListener(event, async () => {
    const status = element("status");
    try {
      const message = await action();
      if (message) Object.assign(status, { textContent: message, className: "" });
    } catch (error) {
      Object.assign(status, { textContent: (error as Error).message, className: "error" });
    }
    show();
  });
}

on(element("pause"), "click", () => void (paused = !paused));

// Another tab may have saved while this one was out of sight.
on(window, "pageshow", showSlots);
on(window, "focus", showSlots);

on(element("save"), "click", async () => {
  const [slot, tick, checksum] = [chosenSlot(), game.tick, Recorder.checksum(game)];
  await saveSlot(slot, game, { database, summary: summaryOf(game) });
  await showSlots();
  return `Saved tick ${tick} in ${slot}, with the checksum ${checksum}.`;
});

async function load(slot: string): Promise<string> {
  const warnings: string[] = [];
  const loaded = await loadSlot(slot, Game, { database, log: ({ message }) => warnings.push(message) });
  return loaded ? [open(loaded, slot), ...warnings].join(" ") : `There is no saved game in ${slot}.`;
}

on(element("load"), "click", () => load(chosenSlot()));

on(element("export-slot"), "click", async () => {
  const slot = chosenSlot();
  const warnings: string[] = [];
  const text = await exportSlot(slot, { database, log: ({ message }) => warnings.push(message) });
  if (!text) return `There is no saved game in ${slot}.`;
  textBox.value = text;
  textBox.select();
  return [`Exported ${slot} as ${text.length} characters. Copy them to keep or share.`, ...warnings].join(" ");
});

on(element("import-slot"), "click", async () => {
  const slot = chosenSlot();
  // The text may come from a stranger, so it gets a far lower limit than the default.
  await importSlot(slot, textBox.value, { database, limits: { maxBytes: 10_000_000 } });
  await showSlots();
  return load(slot);
});

on(element("delete"), "click", async () => {
  const slot = chosenSlot();
  if (!confirm(`Delete ${slot} for good?`)) return;
  await deleteSlot(slot, { database });
  await showSlots();
  return `Deleted ${slot}.`;
});

on(element("export"), "click", () => {
  const href = URL.createObjectURL(new Blob([Recorder.write(game, { format: "binary" })]));
  Object.assign(document.createElement("a"), { href, download: "skirmish.sav" }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
  return `Downloaded tick ${game.tick}. Try: npx recordable inspect skirmish.sav`;
});

on(element("import"), "click", () => picker.click());

on(picker, "change", async () => {
  const file = picker.files?.[0];
  picker.value = "";
  return file ? open(Recorder.read(await file.arrayBuffer(), Game, { sourceName: file.name }), file.name) : "";
});

on(slider, "input", () => {
  rewoundTo = slider.valueAsNumber;
  // The game, its fleets and its ships stay the objects that they were.
  history[rewoundTo].rewind();
  paused = true;
});

canvas.addEventListener("pointerdown", ({ offsetX, offsetY }) => {
  game.launch(game.fleets[0], (offsetX * WIDTH) / canvas.clientWidth, (offsetY * HEIGHT) / canvas.clientHeight);
  remember();
  show();
});

let last = performance.now();
requestAnimationFrame(function frame(now) {
  // After a stall, catch up on a few ticks at most.
  for (last = Math.max(last, now - 10 * TICK_MS); last + TICK_MS <= now; last += TICK_MS) {
    if (paused) continue;
    game.step();
    if (rewoundTo !== undefined || game.tick % CHECKPOINT_TICKS === 0) remember();
  }
  if (!paused) show();
  requestAnimationFrame(frame);
});
