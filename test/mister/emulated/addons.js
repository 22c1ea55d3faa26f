import { join } from 'node:path';
import { assert } from '../../support/test.js';

export const qemu = (root) => ['-cpu', 'cortex-a9', '-L', root];

/**
 * Tries the addons below `folder` on Debian 11, which is unpacked in `root`. Its Node is too old for Alcove, but has the
 * board's glibc. Returns what was tried.
 */
export async function tryAddons(box, root, folder) {
  // Otherwise a function that this glibc lacks would be missed only when it is called.
  const bindNow = ['-E', 'LD_BIND_NOW=1'];
  const node = async (...args) =>
    (await box.run('qemu-arm-static', [...qemu(root), ...bindNow, `${root}/usr/bin/node`, ...args])).stdout;
  const addons = (await box.run('find', [folder, '-name', '*.node'])).stdout.trim().split('\n');
  const load = 'for (const file of process.argv.slice(1)) console.log(Object.keys(require(file)).length > 0)';
  assert.equal(await node('-e', load, ...addons), 'true\n'.repeat(3));
  const own = addons.find((file) => file.endsWith('/alcove-arm.node'));
  const called = await node(join(import.meta.dirname, 'addon-calls.cjs'), own, box.mkdir('addon-trial'));
  return `the three addons load on glibc 2.31; of the calls for walks, watches and copies, ${called.trim()} work`;
}
