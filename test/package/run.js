// `npm run test:package`: builds the packages, and tries them as their users would. It needs root, and fetches Debian
// packages. `--no-build` takes the packages that are in build/. ONLY=text picks trials by name.
import { register } from 'tsx/esm/api';
import { run } from '../../init/bootstrap/prepare.js';
import { without } from '../support/needs.js';

const PROGRAMS = ['lintian', 'mmdebstrap', 'qemu-aarch64-static', 'qemu-arm-static', 'ffmpeg'];
const lack = without.root() || without.programs(...PROGRAMS) || (process.arch !== 'x64' && 'needs an x64 machine');
if (lack) {
  console.error(`This test ${lack}.`);
  process.exit(1);
}
if (!process.argv.includes('--no-build')) run(process.execPath, ['scripts/package.js']);

register();
await import('./tarball.js');
await import('./deb.js');
await import('./emulated.js');
const { test } = await import('../support/test.js');
test.run();
