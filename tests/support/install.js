// Runs an npm command that installs packages, and tries again if a connection drops: npm does not retry
// a download that has begun. What has arrived is reused. Any other failure ends the run at once.
const { spawnSync } = require("node:child_process");

const ATTEMPTS = 5;
const DROPPED = /\bcode (?:ECONNRESET|ETIMEDOUT|EPIPE|EIDLETIMEOUT|ERR_SOCKET_TIMEOUT)\b/;

for (let attempt = 1; attempt <= ATTEMPTS; attempt++) {
  const { status, stderr, error } = spawnSync("npm", [...process.argv.slice(2), "--prefer-offline"], {
    encoding: "utf8",
    stdio: ["ignore", "inherit", "pipe"],
  });
  if (error) throw error;
  process.stderr.write(stderr);
  process.exitCode = status ?? 1;
  if (status === 0 || !DROPPED.test(stderr)) break;
}
