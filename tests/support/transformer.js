// ts-jest, with one cache for all of Jest's projects. Its own key holds each project's settings, so each would
// transpile every file again. Types are checked by `npm run lint` and by the compile-time tests, and not here.
const { createHash } = require("node:crypto");
const fs = require("node:fs");

const tsconfig = require.resolve("../tsconfig.json");
const settings = ["../tsconfig.json", "../../tsconfig.json", "typescript/package.json", "ts-jest/package.json"]
  .map((file) => fs.readFileSync(require.resolve(file), "utf8"))
  .join();

/** Loading the compiler takes a second, which a worker with a full cache need not spend. */
let tsJest;

module.exports = {
  getCacheKey: (source, file, { instrument }) =>
    createHash("sha1").update([settings, file, instrument, source].join("\0")).digest("hex"),
  process: (...parameters) =>
    (tsJest ??= new (require("ts-jest").TsJestTransformer)({ tsconfig })).process(...parameters),
};
