// The ARM binaries of both packages, under qemu-user with Debian 13's Node.
import fs from 'node:fs';
import { debianRoot } from '../../scripts/cross/debian.js';
import { ARM64, ARMV7 } from '../../scripts/cross/targets.js';
import { shellWord } from '../../src/base/quoting.ts';
import { assert, test } from '../support/test.js';
import { debFor, SLOWLY, TARBALL, tryMainJob } from './main-job.js';

/** Returns a shell in which `node`, `alcove` and `alcove-locate` are those of another processor. */
async function emulatedShell(box, target, qemu, tree, locateName) {
  const root = await debianRoot(target, 'trixie', ['nodejs']);
  const commands = {
    node: [qemu, '-L', root, `${root}/usr/bin/node`],
    alcove: [box.path('bin/node'), `${tree}/dist/bin/alcove.cjs`],
    'alcove-locate': [qemu, '-L', root, `${tree}/dist/bin/${locateName}`],
  };
  for (const [name, words] of Object.entries(commands)) {
    fs.chmodSync(box.write(`bin/${name}`, `#!/bin/sh\nexec ${words.map(shellWord).join(' ')} "$@"\n`), 0o755);
  }
  const env = {
    PATH: `${box.path('bin')}:${process.env.PATH}`,
    ALCOVE_NODE: box.path('bin/node'),
    ALCOVE_STALL_TIMEOUT: '5m',
  };
  const shell = async (line) => (await box.run('sh', ['-c', line], { env })).stdout;
  const serialAddon = `${tree}/node_modules/@serialport/bindings-cpp/dist/serialport-bindings.js`;
  const script = 'process.arch + " " + typeof require(process.argv[1]).binding.open';
  assert.equal(await shell(`node -p ${shellWord(script)} ${shellWord(serialAddon)}`), `${target.arch} function\n`);
  return shell;
}

test(
  'the package for arm64 does the main job under qemu',
  async (box) => {
    await box.run('dpkg-deb', ['-x', debFor(ARM64), 'deb']);
    const shell = await emulatedShell(
      box,
      ARM64,
      'qemu-aarch64-static',
      box.path('deb/usr/lib/alcove'),
      'alcove-locate',
    );
    await tryMainJob(box, shell);
    assert.match(await shell('alcove-locate Moon'), /Moon Song\.mp3\n$/);
  },
  SLOWLY,
);

// `npm run test:mister` tries these two addons much further.
test(
  "the tarball's binaries for ARMv7 index and search under qemu",
  async (box) => {
    await box.run('tar', ['-xzf', TARBALL]);
    const shell = await emulatedShell(box, ARMV7, 'qemu-arm-static', box.path('package'), 'alcove-locate-arm');
    box.write('files/Moon Song.mp3');
    await shell('alcove add database files files');
    assert.match(await shell('alcove-locate Moon'), /Moon Song\.mp3\n$/);
    assert.match(await shell('alcove doctor'), /the direct back end/);
  },
  SLOWLY,
);
