// Needs mcs, mono and xmllint: npm run test:interop
import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { importSchemas, readContract, writeContract } from "recordable/contract";
import { CONSTRUCTS, loadGenerated, schema } from "../contract/generated";
import { eventsOf } from "../contract/xml";
import { logger } from "../support/helpers";
import { scratch } from "../support/processes";

test.each(CONSTRUCTS)("%s: a new instance, and each document once written back, is valid", (_, content, documents) => {
  const cwd = scratch();
  fs.writeFileSync(path.join(cwd, "s.xsd"), schema(content));
  const { registry, classes } = loadGenerated(importSchemas(schema(content)));
  for (const value of [new classes.R(), ...documents.map((text) => readContract(text, classes.R, { registry }))]) {
    const input = writeContract(value, classes.R, { registry, log() {} });
    const { stderr } = spawnSync("xmllint", ["--nonet", "--noout", "--schema", "s.xsd", "-"], {
      cwd,
      input,
      encoding: "utf8",
    });
    expect(stderr).toBe("- validates\n");
  }
});

describe("classes imported from the schemas that Mono publishes", () => {
  const cwd = scratch();
  const file = (name) => path.join(cwd, name);
  const run = (step) => execFileSync("mono", ["Peer.exe", step], { cwd, env: { ...process.env, TZ: "Etc/GMT-2" } });
  const JOBS = [
    ["Parcel", "xml", "xml"],
    ["Parcel", "json", "json"],
    ["Order", "xml-serializer", "xml-serializer"],
    ["Report", "xml", "table"],
  ] as const;
  const { log, logs } = logger();

  beforeAll(() => {
    const references = ["System.Runtime.Serialization", "System.Xml", "System.Data"].map((name) => `-r:${name}`);
    execFileSync("mcs", [...references, "-out:Peer.exe", path.join(__dirname, "Peer.cs")], { cwd });
    run("send");
    for (const [name, format, stem] of JOBS) {
      const xsds = fs.readdirSync(cwd).filter((one) => one.startsWith(name) && one.endsWith(".xsd"));
      const { registry, classes } = loadGenerated(
        importSchemas(
          xsds.map((one) => fs.readFileSync(file(one))),
          { log },
        ),
      );
      const options = { registry, format, log };
      const value = readContract(fs.readFileSync(file(`${stem}.sent`)), classes[name], options);
      fs.writeFileSync(file(`${stem}.ours`), writeContract(value, classes[name], options));
    }
    run("echo");
  });

  test.each(JOBS)("write a %s back as %s just as it came, and Mono reads the same from that", (_, format, stem) => {
    const [sent, ours, echoed] = ["sent", "ours", "echoed"].map((end) =>
      fs.readFileSync(file(`${stem}.${end}`), "utf8"),
    );
    const resolved = (text) => (format === "json" ? text : eventsOf(text));
    expect([resolved(ours), resolved(echoed), logs]).toEqual([resolved(sent), resolved(sent), []]);
  });
});
