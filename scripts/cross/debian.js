import fs from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { cached } from './cache.js';
import { requireTools, runTool } from './tools.js';

/** The Debian release with the board's glibc, 2.31. */
export const BOARD_SUITE = 'bullseye';

/** Where this machine gets Debian's packages. On another system there is none, and mmdebstrap chooses. */
export async function mirrors() {
  if (process.env.DEBIAN_MIRROR) return [process.env.DEBIAN_MIRROR];
  const args = ['indextargets', '--format', '$(REPO_URI)', 'Label: Debian'];
  const { stdout = '' } = await execa('apt-get', args, { reject: false });
  return stdout.split('\n', 1).filter(Boolean);
}

/** A folder with Debian's packages for `target` unpacked in it. apt checks their signatures, and none of their code is run. */
export function debianRoot(target, suite, packages) {
  return cached(`${suite}-${target.debian}`, packages, async (root) => {
    requireTools('mmdebstrap');
    console.error(`Fetching ${packages.join(', ')} of Debian ${suite} for ${target.debian}`);
    const choice = ['--mode=chrootless', '--variant=extract', `--arch=${target.debian}`, `--include=${packages}`];
    await runTool('mmdebstrap', [...choice, suite, root, ...(await mirrors())]);
    if (!fs.existsSync(join(root, 'lib'))) fs.symlinkSync('usr/lib', join(root, 'lib'));
  });
}
