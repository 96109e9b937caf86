import fs from "node:fs";
import path from "node:path";
import { node, ROOT } from "../support/processes";

// The others have tests of their own: `browser`, `soap`, and `validation`, which is one.
test.each([
  [
    "game/main.ts",
    /Verified[^]*very same unit 1: true[^]*checksum is (\w{16}), and the original's \1[^]*Both copies pass[^]*entities\[3].hp: Expected the number 100, found the number 75[^]*identically: true/,
  ],
  [
    "settings.ts",
    /<quality>Medium<[^]*settings.xml:4:3 volume: .*comma[^]*Did you mean "fullscreen"[^]*007 plays on High at volume 0.8/,
  ],
  ["factories.ts", /<weapon>axe<[^]*knows its room: true.*one axe: true[^]*Playing crypt.ogg/],
  [
    "rollback.ts",
    /back [1-9]\d* times, and ends at (\w{16})\.\n.*back [1-9]\d* times, and ends at \1\.\n.*no lag.* \1\.\n.*: true, at \d\d? hp/,
  ],
  ["physics/main.ts", /loaded .*true\n.*cloned .*true\n.*rewound .*true/],
  ["versions.ts", /"hp":80[^]*"health":80[^]*"Game.Hero":1[^]*(Release 3 loads Vell, Ona, with 80 health.\n){3}/],
])("examples/%s runs", (file, output) => {
  expect(node(["--import", "tsx", `examples/${file}`])).toEqual({
    status: 0,
    stdout: expect.stringMatching(output),
    stderr: "",
  });
  if (file === "game/main.ts")
    expect(fs.readFileSync(path.join(ROOT, "examples/output/world.xml"), "utf8")).toMatch(/^<Record>/);
});
