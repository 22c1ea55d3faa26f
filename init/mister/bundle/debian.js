import fs from 'node:fs';
import { join } from 'node:path';
import { cached } from './cache.js';
import { requireTools, runTool } from './tools.js';

/** The Debian release with the board's glibc, 2.31. A later libfuse has 64-bit times, and would serve wrong sizes. */
export const BOARD_SUITE = 'bullseye';

/** A folder with Debian's armhf packages unpacked in it. apt checks their signatures, and none of their code is run. */
export function debianRoot(suite, packages) {
  return cached(suite, packages, async (root) => {
    requireTools('mmdebstrap');
    console.error(`Fetching ${packages.join(', ')} of Debian ${suite} for ARM`);
    const mirror = process.env.DEBIAN_MIRROR || 'http://deb.debian.org/debian';
    const choice = ['--mode=chrootless', '--variant=extract', '--arch=armhf', `--include=${packages}`];
    await runTool('mmdebstrap', [...choice, suite, root, mirror]);
    if (!fs.existsSync(join(root, 'lib'))) fs.symlinkSync('usr/lib', join(root, 'lib'));
  });
}
