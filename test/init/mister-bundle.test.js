import { hash } from 'node:crypto';
import fs from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { faultsIn } from '../../init/mister/bundle/elf.js';
import { NODE_VERSION, nodeAt, officialNode } from '../../init/mister/bundle/node.js';
import { packageFiles } from '../../scripts/cross/packages.js';
import { without } from '../support/needs.js';
import { assert, test } from '../support/test.js';

const ROOT = join(import.meta.dirname, '../..');
const RELEASE = `node-${NODE_VERSION}-linux-armv7l`;
const ARCHIVE = `${RELEASE}.tar.gz`;

/** Serves a release from this machine. `sumsFor` gives the text of its list of checksums. */
async function mirror(box, sumsFor) {
  process.env.XDG_CACHE_HOME = box.path('cache');
  for (const name of ['bin/node', 'LICENSE', 'lib/npm/LICENSE']) box.write(`${RELEASE}/${name}`, name);
  await box.run('tar', ['-czf', ARCHIVE, RELEASE]);
  const archive = fs.readFileSync(box.path(ARCHIVE));
  const files = { [ARCHIVE]: archive, 'SHASUMS256.txt': sumsFor(hash('sha256', archive)) };
  const server = createServer(({ url }, response) => {
    const body = files[url.replace(`/${NODE_VERSION}/`, '')];
    response.writeHead(body ? 200 : 404, { connection: 'close' }).end(body);
  });
  await new Promise((listening) => server.listen(0, '127.0.0.1', listening));
  box.finally(() => server.close());
  return `http://127.0.0.1:${server.address().port}`;
}

const contents = ({ binary, licence }) => [binary, licence].map((path) => fs.readFileSync(path, 'utf8'));

test('a release that matches its checksum gives Node and its licence, as does a copy at hand', async (box) => {
  const url = await mirror(box, (sum) => `${'0'.repeat(64)}  other.tar.gz\n${sum}  ${ARCHIVE}\n`);
  assert.deepEqual(contents(await officialNode(url)), ['bin/node', 'LICENSE']);
  for (const path of [ARCHIVE, RELEASE, `${RELEASE}/bin/node`]) {
    assert.deepEqual(contents(await nodeAt(box.path(path))), ['bin/node', 'LICENSE']);
  }
});

test('a release that does not match, is not listed or is not there is refused, and not kept', async (box) => {
  const url = await mirror(box, () => `${'0'.repeat(64)}  ${ARCHIVE}\n`);
  await assert.rejects(officialNode(url), /has the checksum \w+, but 0+ is published/);
  await assert.rejects(officialNode(await mirror(box, (sum) => `${sum}  other.tar.gz\n`)), /does not list/);
  await assert.rejects(officialNode(`${url}/elsewhere`), /answered 404.*--without-node/);
  assert.deepEqual(await box.list('cache/alcove-build'), []);
});

test('a binary that needs more than the board has is named', () => {
  const arm = 'Machine: ARM\nFlags: 0x5000400, Version5 EABI, hard-float ABI\n';
  assert.deepEqual(faultsIn(`${arm}Name: GLIBC_2.4\nName: GLIBC_2.31\n(NEEDED) Shared library: [libstdc++.so.6]`), []);
  assert.deepEqual(faultsIn(`${arm}Name: GLIBC_2.32\nName: GLIBCXX_3.4.29\n(NEEDED) Shared library: [libuv.so.1]`), [
    'needs GLIBC_2.32, and the board has 2.31',
    'needs GLIBCXX_3.4.29, and the board has 3.4.28',
    'needs libuv.so.1, which the board lacks',
  ]);
});

test(
  "the bundler refuses this machine's own Node, and writes no zip",
  async (box) => {
    const args = [join(ROOT, 'init/mister/bundle.js'), '--node', process.execPath, '--output', 'out.zip'];
    assert.match(
      (await box.run(process.execPath, args, { code: 1 })).stderr,
      /would not run on a MiSTer[^]*not for 32-bit ARM/,
    );
    assert.ok(!fs.existsSync(box.path('out.zip')));
  },
  { skip: without.programs('readelf') || (process.arch === 'arm' && 'this Node may well do') },
);

test('every package loads from the files that go into the zip', async (box) => {
  for (const file of packageFiles(ROOT)) box.write(file, fs.readFileSync(join(ROOT, file)));
  for (const addons of ['sqlite3/build/Release', '@serialport/bindings-cpp/prebuilds']) {
    fs.symlinkSync(
      join(ROOT, 'node_modules', addons),
      join(box.mkdir(`node_modules/${addons}/..`), addons.split('/').at(-1)),
    );
  }
  const { dependencies } = JSON.parse(fs.readFileSync(join(ROOT, 'package.json'), 'utf8'));
  const leftOut = ['fuse-native', 'music-metadata', 'strtok3', 'exifreader', 'mediainfo.js', 'sharp', '@img'];
  assert.deepEqual(
    leftOut.filter((name) => fs.existsSync(box.path('node_modules', name))),
    [],
  );
  const names = Object.keys(dependencies).filter((name) => !leftOut.includes(name));
  await box.run(process.execPath, ['-e', 'for (const name of process.argv.slice(1)) require(name)', ...names]);
});

test.run();
