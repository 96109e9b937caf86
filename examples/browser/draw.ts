import { BLAST_TICKS, FULL_HULL, type Game, HEIGHT, RELOAD_TICKS, type Ship, type Vec, WIDTH } from "./game";

type Canvas = CanvasRenderingContext2D;

const colour = (hue: number, alpha = 1, light = 62): string => `hsl(${hue} 95% ${light}% / ${alpha})`;

function line(
  canvas: Canvas,
  from: Vec,
  to: Pick<Vec, "x" | "y">,
  style: string | CanvasGradient,
  width: number,
): void {
  canvas.strokeStyle = style;
  canvas.lineWidth = width;
  canvas.beginPath();
  canvas.moveTo(from.x, from.y);
  canvas.lineTo(to.x, to.y);
  canvas.stroke();
}

function ring(canvas: Canvas, { x, y }: Vec, radius: number, style: string, width: number, share = 1): void {
  canvas.strokeStyle = style;
  canvas.lineWidth = width;
  canvas.beginPath();
  canvas.arc(x, y, radius, -Math.PI / 2, Math.PI * (2 * share - 0.5));
  canvas.stroke();
}

function glow(canvas: Canvas, { x, y }: Vec, radius: number, hue: number, alpha: number): void {
  const gradient = canvas.createRadialGradient(x, y, 0, x, y, radius);
  gradient.addColorStop(0, colour(hue, alpha, 50));
  gradient.addColorStop(1, colour(hue, 0, 50));
  canvas.fillStyle = gradient;
  canvas.fillRect(x - radius, y - radius, 2 * radius, 2 * radius);
}

function drawShip(canvas: Canvas, { pos, vel, hull, reload, fleet: { hue }, target }: Ship): void {
  const firing = (reload - RELOAD_TICKS + 12) / 12;
  if (target)
    line(canvas, pos, target.pos, firing > 0 ? colour(hue, firing, 75) : colour(hue, 0.1), firing > 0 ? 2 : 1);

  const tail = { x: pos.x - vel.x * 20, y: pos.y - vel.y * 20 };
  const wake = canvas.createLinearGradient(pos.x, pos.y, tail.x, tail.y);
  wake.addColorStop(0, colour(hue, 0.6));
  wake.addColorStop(1, colour(hue, 0));
  line(canvas, pos, tail, wake, 3);
  glow(canvas, pos, 26, hue, 0.3);
  if (hull < FULL_HULL) ring(canvas, pos, 15, colour(hue, 0.55), 1.5, hull / FULL_HULL);

  canvas.save();
  canvas.translate(pos.x, pos.y);
  canvas.rotate(Math.atan2(vel.y, vel.x));
  canvas.fillStyle = colour(hue, 1, 72);
  canvas.fill(new Path2D("M10 0 L-7 6 L-3 0 L-7 -6 Z"));
  canvas.restore();
}

export function draw(canvas: Canvas, game: Game): void {
  canvas.setTransform(canvas.canvas.width / WIDTH, 0, 0, canvas.canvas.height / HEIGHT, 0, 0);
  canvas.globalCompositeOperation = "source-over";
  canvas.fillStyle = "#070b18";
  canvas.fillRect(0, 0, WIDTH, HEIGHT);
  for (let star = 1; star < 140; star++) {
    canvas.fillStyle = `rgb(200 215 255 / ${0.12 + (star % 5) * 0.1})`;
    canvas.fillRect((star * star * 37.7) % WIDTH, (star * star * star * 0.913) % HEIGHT, 1.3, 1.3);
  }
  canvas.globalCompositeOperation = "lighter";
  canvas.lineCap = "round";
  for (const { home, hue } of game.fleets) {
    glow(canvas, home, 380, hue, 0.16);
    glow(canvas, home, 30, hue, 0.8);
    for (const radius of [22, 34]) ring(canvas, home, radius, colour(hue, 9 / radius), 1.5);
  }
  for (const ship of game.ships) drawShip(canvas, ship);
  for (const { pos, hue, age } of game.blasts) {
    glow(canvas, pos, 50, hue, 1 - age / BLAST_TICKS);
    ring(canvas, pos, 6 + age, colour(hue, 1 - age / BLAST_TICKS, 80), 2);
  }
}
