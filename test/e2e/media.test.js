import fs from 'node:fs';
import { join } from 'node:path';
import { pathsFrom } from '../../src/base/paths.ts';
import { readChangeLog } from '../../src/store/fields/changes.ts';
import { indexFolder } from '../../src/store/indexes.ts';
import { readThumbnailState } from '../../src/store/thumbnails.ts';
import { apply, entriesOf, headOf, thumbnailOf } from '../support/catalogs.js';
import { liveDatabase } from '../support/live.js';
import { statusOf } from '../support/machine.js';
import { fieldsOf, mp3, photo, rewriteInPlace } from '../support/media.js';
import { without } from '../support/needs.js';
import { ALCOVE } from '../support/sandbox.js';
import { assert, test } from '../support/test.js';

const skip = without.programs('ffmpeg');

/** How many files a command has opened to read their tags. */
const readBy = ({ changes }) => Number(/([\d,]+) read now/.exec(JSON.stringify(changes))[1].replace(',', ''));
const titles = (fields) => Object.values(fields).map((each) => each?.title);

test(
  'a database reads each file once, follows moves and retagging, and counts what is broken',
  async (box) => {
    box.write('music/old/a.mp3', mp3({ TIT2: 'One' }));
    box.write('music/old/b\udce9.mp3', mp3({ TIT2: 'Two' }));
    box.write('music/z.flac', 'not audio');
    box.write('music/notes.txt');
    const spec = { dirs: [box.path('music')] };
    box.declare('Database', 'music', spec);
    await apply(box);
    box.declare('Database', 'music', { ...spec, media: true });
    const first = await apply(box);
    assert.deepEqual([first.actions, readBy(first)], [['read media'], 3]);
    assert.match(JSON.stringify(await statusOf(box, 'music')), /1 media file can't be read \(.*z\.flac: /);
    assert.deepEqual((await apply(box)).actions, []);

    fs.renameSync(box.path('music/old'), box.path('music/new'));
    fs.renameSync(box.path('music/new/a.mp3'), box.path('music/new/a1.mp3'));
    assert.equal(readBy(await box.json(['update'])), 0);
    rewriteInPlace(box.path('music/new/a1.mp3'), mp3({ TIT2: 'Uno' }));
    assert.equal(readBy(await box.json(['update'])), 1);
    assert.deepEqual(titles(fieldsOf(box, 'Database', 'music')), ['Uno', 'Two', undefined]);

    const file = join(indexFolder(box.paths, { kind: 'Database', name: 'music' }), 'fields');
    fs.truncateSync(file, 100);
    assert.equal(readBy(await apply(box)), 3);
    box.declare('Database', 'music', spec);
    assert.deepEqual((await apply(box)).actions, ['drop media']);
    assert.equal(fieldsOf(box, 'Database', 'music'), undefined);
  },
  { skip },
);

test(
  "a catalog's fields need no new hash, reach another machine by its export, and outlast `undo` and being turned off",
  async (box) => {
    box.write('disk/a.mp3', mp3({ TIT2: 'One', TCON: 'Jazz\0Soul' }));
    box.write('disk/b.jpg', await photo('2019:07:14 10:22:33'));
    box.write('disk/c.txt');
    const spec = { source: box.path('disk'), hash: 'md5', export: '../disk.jsonl' };
    const exported = () => fs.readFileSync(box.path('disk.jsonl'), 'utf8');
    const laptop = { env: { ALCOVE_HOME: box.path('laptop') } };
    const onLaptop = { paths: pathsFrom({ ...box.env, ...laptop.env }) };
    const whileAway = async (work) => {
      fs.renameSync(box.path('disk'), box.path('drawer'));
      const result = await work();
      fs.renameSync(box.path('drawer'), box.path('disk'));
      return result;
    };
    box.declare('Catalog', 'disk', spec);
    await apply(box);
    const plain = exported();
    box.declare('Catalog', 'disk', { ...spec, media: true });
    const early = await whileAway(() => apply(box, laptop).then(() => statusOf(box, 'disk', laptop)));
    assert.match(JSON.stringify(early), /2 media files will be read when the disk is connected/);
    assert.equal(exported(), plain);

    assert.deepEqual((await apply(box)).actions, ['read media', 'export']);
    const fields = fieldsOf(box, 'Catalog', 'disk');
    assert.deepEqual(fields['b.jpg'], {
      taken: '2019-07-14T10:22:33',
      camera: 'Canon EOS 5D',
      width: 600,
      height: 400,
    });
    const withFields = exported();
    assert.deepEqual((await whileAway(() => apply(box, laptop))).actions, ['read media']);
    assert.deepEqual([fieldsOf(onLaptop, 'Catalog', 'disk'), exported()], [fields, withFields]);
    assert.deepEqual([(await apply(box, laptop)).actions, (await apply(box)).actions], [[], []]);

    box.declare('Catalog', 'disk', spec);
    await apply(box);
    assert.deepEqual([fieldsOf(box, 'Catalog', 'disk'), exported()], [undefined, plain]);
    box.declare('Catalog', 'disk', { ...spec, media: true });
    await whileAway(() => apply(box));
    assert.equal(exported(), withFields);

    fs.renameSync(box.path('disk/a.mp3'), box.path('disk/moved.mp3'));
    fs.rmSync(box.path('disk/b.jpg'));
    assert.equal(readBy(await box.json(['update', 'disk'])), 0);
    await whileAway(async () => {
      await apply(box, laptop);
      assert.deepEqual(fieldsOf(onLaptop, 'Catalog', 'disk'), { 'moved.mp3': fields['a.mp3'] });
      await box.alcove(['undo', 'disk']);
      assert.match(exported(), /"camera":"Canon EOS 5D"/);
      await apply(box);
    });
    assert.deepEqual(fieldsOf(box, 'Catalog', 'disk'), fields);
  },
  { skip, timeout: 120_000 },
);

test(
  'a reading that is killed goes on where it stopped',
  async (box) => {
    const COUNT = 640;
    for (let n = 0; n < COUNT; n++) box.write(`disk/${1000 + n}.mp3`, mp3({ TIT2: `Song ${n}` }));
    // The disk is slow, and hangs at the last file.
    const slowDisk = `const fs = require('node:fs'), { openSync } = fs;
      fs.openSync = (path, ...rest) => {
        const wait = { '1200.mp3': 1100, '${999 + COUNT}.mp3': 1e6 }[String(path).slice(-8)];
        if (wait) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, wait);
        return openSync(path, ...rest);
      };`;
    box.declare('Catalog', 'disk', { source: box.path('disk'), media: true });
    const env = { NODE_OPTIONS: `--require ${box.write('slow-disk.cjs', slowDisk)}` };
    box.start(process.execPath, [ALCOVE, 'apply'], { env });
    const logged = await box.until(() => readChangeLog(headOf(box, 'disk').folder).changes[0].put.length);
    for (const pid of box.processes()) process.kill(pid, 'SIGKILL');
    await box.until(() => box.processes().length === 0);

    const read = readBy(await apply(box));
    assert.ok(read > 0 && read <= COUNT - logged, `${read} read after ${logged}`);
    const expected = Array.from({ length: COUNT }, (_, n) => `Song ${n}`);
    assert.deepEqual(titles(fieldsOf(box, 'Catalog', 'disk')), expected);
  },
  { skip },
);

test(
  'a parser that eats memory costs one file',
  async (box) => {
    for (const name of ['a', 'b', 'c']) box.write(`disk/${name}.mp3`, mp3({ TIT2: name }));
    const greedyParser = `const fs = require('node:fs'), { closeSync, readlinkSync } = fs;
      fs.closeSync = (fd) => {
        if (readlinkSync('/proc/self/fd/' + fd).endsWith('/b.mp3')) for (const kept = []; ; ) kept.push(Buffer.alloc(1e6, 1));
        closeSync(fd);
      };`;
    box.declare('Catalog', 'disk', { source: box.path('disk'), media: true });
    await apply(box, {
      env: { NODE_OPTIONS: `--require ${box.write('greedy.cjs', greedyParser)}` },
    });
    assert.match(JSON.stringify(await statusOf(box, 'disk')), /b\.mp3: its tags take too much memory/);
    assert.deepEqual(titles(fieldsOf(box, 'Catalog', 'disk')), ['a', undefined, 'c']);
  },
  { skip },
);

test(
  'a live database follows a retagging, a new file, a moved folder and a removal',
  async (box) => {
    const track = box.write('tree/album/a.mp3', mp3({ TIT2: 'One', TCON: 'Rock' }));
    await liveDatabase(box, { media: true });
    const becomes = (where, ...paths) =>
      box.until(async () => {
        const { stdout } = await box.alcove(['find', '--where', where], { code: 'any' });
        return stdout === paths.map((path) => `${box.path('tree', path)}\n`).join('');
      });
    await becomes('genre:rock', 'album/a.mp3');
    rewriteInPlace(track, mp3({ TIT2: 'One', TCON: 'Jazz' }));
    await becomes('genre:jazz', 'album/a.mp3');
    // Most taggers write a new file and rename it.
    fs.renameSync(box.write('tree/album/a.tmp', mp3({ TIT2: 'One', TCON: 'Soul' })), track);
    box.write('tree/b.mp3', mp3({ TCON: 'Soul' }));
    await becomes('genre:soul', 'album/a.mp3', 'b.mp3');
    fs.renameSync(box.path('tree/album'), box.path('tree/moved'));
    fs.rmSync(box.path('tree/b.mp3'));
    await becomes('genre:soul', 'moved/a.mp3');
  },
  { skip },
);

test('a frozen export gives its fields, and frozen thumbnails are found', async (box) => {
  const frozen = join(import.meta.dirname, '../formats/fixtures/media-1');
  const text = fs.readFileSync(join(frozen, 'photos.jsonl'), 'utf8');
  box.declare('Catalog', 'photos', { source: box.path('away'), media: true, export: box.write('photos.jsonl', text) });
  await apply(box);
  assert.deepEqual(fieldsOf(box, 'Catalog', 'photos'), {
    'a.jpg': { taken: '2019-07-14T10:22:33', camera: 'Canon EOS 5D', width: 60, height: 40 },
    'b.mp3': { title: 'One', genre: ['Jazz', 'Soul'], duration: 2.038, bitrate: 32_000 },
    'c.png': undefined,
  });
  assert.equal(fs.readFileSync(box.path('photos.jsonl'), 'utf8'), text);
  const pictures = (await entriesOf(box, 'photos')).map(
    (entry) => thumbnailOf({ folder: frozen }, entry) !== undefined,
  );
  assert.deepEqual([pictures, readThumbnailState(frozen).count], [[true, false, false], 1]);
});

test.run();
