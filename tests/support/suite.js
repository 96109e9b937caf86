// Runs one of the suites that need more than Node, with the same command on every system.
process.env.SUITE = process.argv[2];
require("jest").run(["--runInBand", ...process.argv.slice(3)]);
