// Takes a fresh checkout to a built one. It runs before `npm ci`, so it uses nothing but Node.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { availableParallelism } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { refuseUnsupportedNode } from './node-version.js';
import { installSystemPackages, library, program } from './system-packages.js';

export const PRODUCT_NEEDS = [
  // Never the package `fuse`, which conflicts with fuse3.
  program('fusermount', 'fuse3'),
  // For the fuse-native back end.
  library('libfuse.so.2', 'libfuse2t64', 'libfuse2'),
  // For Alcove's addon, and for SQLite where its binary can't be downloaded.
  program('g++'),
  program('make'),
  program('python3'),
];

/** Runs a program in the checkout, and ends this one if it fails. */
export function run(name, args, env = {}) {
  const { status, error } = spawnSync(name, args, { stdio: 'inherit', env: { ...process.env, ...env } });
  if (error) console.error(`${name}: ${error.message}`);
  if (status !== 0) process.exit(status ?? 1);
}

function hasNodePackages() {
  const read = (file) => (fs.existsSync(file) ? JSON.parse(fs.readFileSync(file, 'utf8')) : {});
  const { dependencies, devDependencies } = read('package.json');
  const wanted = Object.entries({ ...dependencies, ...devDependencies });
  const isInstalled = ([name, version]) => read(`node_modules/${name}/package.json`).version === version;
  return wanted.every(isInstalled) && spawnSync(process.execPath, ['-e', 'require("sqlite3")']).status === 0;
}

/**
 * For where SQLite's binary can't be downloaded. Its one C file takes a minute and a half at node-gyp's -O3. Alcove asks
 * it only for rows by their keys, and uses none of these extensions.
 */
const SQLITE_FLAGS = ['-O1', ...['FTS3', 'FTS4', 'FTS5', 'RTREE'].map((name) => `-USQLITE_ENABLE_${name}`)].join(' ');

function installNodePackages() {
  console.log('Installing npm packages, and building. If SQLite has to be compiled, this takes about a minute.');
  // Node's own headers spare node-gyp a download.
  const prefix = dirname(dirname(process.execPath));
  const headers = fs.existsSync(join(prefix, 'include/node/node_api.h'))
    ? { npm_package_config_node_gyp_nodedir: prefix }
    : {};
  const compiler = { JOBS: String(availableParallelism()), CFLAGS: process.env.CFLAGS ?? SQLITE_FLAGS };
  run('npm', ['ci', '--include=dev', '--no-audit', '--no-fund'], { ...compiler, ...headers });
}

/** Installs the system packages in `needs` and the npm packages, and builds. */
export function prepare(needs) {
  refuseUnsupportedNode(process);
  process.chdir(fileURLToPath(new URL('../..', import.meta.url)));
  installSystemPackages(needs);
  // `npm ci` ends with a build of its own.
  if (!hasNodePackages()) return installNodePackages();
  console.log('Building.');
  run(process.execPath, ['scripts/build.js']);
}
