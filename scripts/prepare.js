// npm runs this before it packs Alcove or installs it from git, and after `npm ci` in a checkout.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';

function run(name, args) {
  // `npm pack --json` owns standard output.
  const { status } = spawnSync(name, args, { stdio: ['ignore', 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

// In `npm install -g git+…`, npm's own install of the build tools inherits global mode and leaves this folder bare.
if (!fs.existsSync('node_modules/esbuild')) {
  run('npm', ['ci', '--global=false', '--prefix=.', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund']);
}
run(process.execPath, ['scripts/build.js']);
