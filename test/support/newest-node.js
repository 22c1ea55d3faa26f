import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';

const FOLDER = join(import.meta.dirname, '../../build/newest-node');
const NODE = join(FOLDER, 'bin/node');
/** Written when an installation is complete. Its age says when to look for a newer release. */
const STAMP = join(FOLDER, 'installed');
const FRESH_MS = 7 * 24 * 3_600_000;
const INSTALL_TIMEOUT_MS = 5 * 60_000;

/**
 * `{ node }`, the path of the newest Node, or `{ skip }`, the reason why there is none. NEWEST_NODE names one.
 * Otherwise micromamba installs conda-forge's build under build/, at most once a week.
 */
export function newestNode() {
  if (process.env.NEWEST_NODE) return { node: process.env.NEWEST_NODE };
  const stamp = fs.statSync(STAMP, { throwIfNoEntry: false });
  if (stamp && Date.now() - stamp.mtimeMs < FRESH_MS) return { node: NODE };

  fs.rmSync(FOLDER, { recursive: true, force: true });
  const args = ['create', '--yes', '--quiet', '--prefix', FOLDER, '--override-channels', '-c', 'conda-forge', 'nodejs'];
  const { status, error } = spawnSync('micromamba', args, { stdio: 'ignore', timeout: INSTALL_TIMEOUT_MS });
  if (error?.code === 'ENOENT') return { skip: 'needs micromamba to install the newest Node, or NEWEST_NODE=PATH' };
  if (status !== 0) return { skip: 'micromamba could not install the newest Node; set NEWEST_NODE=PATH' };
  fs.writeFileSync(STAMP, '');
  return { node: NODE };
}
