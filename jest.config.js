/** @type {import("jest").Config} */
const common = {
  // Projects with one id share a cache.
  id: "recordable",
  transform: { "^.+\\.ts$": "<rootDir>/tests/support/transformer.js" },
  moduleNameMapper: {
    "^recordable$": ["<rootDir>/src/index.node.ts", "<rootDir>/src"],
    "^recordable/(node|web)$": "<rootDir>/src/storage/$1",
    "^recordable/(contract|soap)$": "<rootDir>/src/dotnet/$1",
    "^recordable/eslint$": "<rootDir>/src/tools/eslint",
    "^recordable/(changes|jit)$": "<rootDir>/src/$1",
  },
  testEnvironment: "<rootDir>/tests/support/environment.js",
  modulePathIgnorePatterns: ["<rootDir>/dist"],
};

/** Each of these needs more than Node, and has its own npm script. */
const suites = ["browser", "interop", "package"];

const { SUITE } = process.env;

// Node takes longer to read extra certificates than to start, and these tests start it hundreds of times, all offline.
if (!SUITE) delete process.env.NODE_EXTRA_CA_CERTS;

const project = (displayName, testMatch, ignored, more) => ({
  ...common,
  displayName,
  testMatch,
  testPathIgnorePatterns: ["/node_modules/", ...ignored.map((name) => `/tests/${name}/`)],
  ...more,
});

/** By the general walk, and with generated code from the first object and from the third. */
const ways = ["general", "compiled", "halfway"].map((WAY) =>
  project(WAY, ["<rootDir>/tests/behaviour/*.test.ts"], [], {
    globals: { WAY },
    setupFilesAfterEnv: ["<rootDir>/tests/support/way.ts"],
  }),
);

module.exports = {
  testTimeout: 120_000,
  // Jest leaves one core idle, which on a machine with two doubles the time.
  maxWorkers: SUITE ? 1 : Math.min(require("node:os").availableParallelism(), 8),
  workerIdleMemoryLimit: SUITE ? undefined : "1GB",
  projects: SUITE
    ? [project(SUITE, [`<rootDir>/tests/${SUITE}/*.test.ts`], [])]
    : [project("main", ["**/*.test.ts"], [...suites, "behaviour"]), ...ways],
};
