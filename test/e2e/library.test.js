import fs from 'node:fs';
import { join } from 'node:path';
import { openAlcove, pathBytes } from 'alcove';
import { assert, test } from '../support/test.js';

const root = join(import.meta.dirname, '../..');

test('the example plans, applies and searches', async (box) => {
  const song = box.write('home/Music/song.flac');
  box.declare('Database', 'music', { dirs: '~/Music' });
  box.declare('Playlist', 'all', { query: { in: 'music' }, mount: '~/all' });
  const { stdout } = await box.run(process.execPath, [join(root, 'examples/library/search.js'), 'manifests', 'song']);
  assert.equal(stdout, `will index Database/music\nwill mount Playlist/all\nmusic: ${song}\n`);
  assert.deepEqual(await box.list('home/all'), ['song.flac']);
});

test('it gives byte names, sizes and states, and reports invalid manifests', async (box) => {
  box.write('disk/caf\udce9', 'four');
  box.declare('Catalog', 'disk', { source: box.path('disk') });
  const [alcove, manifests] = [openAlcove(box.env), box.path('manifests')];
  await alcove.apply({ manifests });
  const found = [];
  for await (const { path, size } of alcove.find(['caf']))
    found.push([Buffer.from(pathBytes(path)).toString('hex'), size]);
  assert.deepEqual(found, [['636166e9', 4]]);
  assert.deepEqual(
    (await alcove.status()).map(({ state }) => state),
    ['ready'],
  );
  await assert.rejects(alcove.update(['dsk']), { code: 'not-found', remedy: 'Did you mean "disk"?' });
  box.declare('Catalog', 'disk', { sourc: 'x' });
  assert.deepEqual(
    (await alcove.plan({ manifests })).errors.map(({ line, column }) => [line, column]),
    [[6, 3]],
  );
});

test('its types stand alone, and catch a wrong use', async (box) => {
  for (const name of ['package.json', 'dist/library/index.d.ts'])
    fs.cpSync(join(root, name), box.path('node_modules/alcove', name));
  box.write(
    'use.mts',
    "import { openAlcove } from 'alcove';\nconst n: number = (await openAlcove().plan()).changes[0].action;\n",
  );
  const flags = ['--noEmit', '--strict', '--module', 'nodenext', '--lib', 'es2022', 'use.mts'];
  const { stdout } = await box.run(process.execPath, [join(root, 'node_modules/typescript/bin/tsc'), ...flags], {
    code: 2,
  });
  assert.equal(stdout, "use.mts(2,7): error TS2322: Type 'string' is not assignable to type 'number'.\n");
});

test.run();
