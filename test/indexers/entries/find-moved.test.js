import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { findMoved } from '../../../src/indexers/entries/find-moved.ts';
import { Identifier, printsOf } from '../../../src/indexers/entries/identify.ts';
import { rememberEntries } from '../../../src/indexers/entries/remember.ts';
import { readIdentities, writeIdentities } from '../../../src/store/entry-identities.ts';
import { storeIndex } from '../../support/indexes.js';
import { ffmpeg, tagged, TONE } from '../../support/media.js';
import { without } from '../../support/needs.js';
import { assert, test } from '../../support/test.js';

const noise = (seed, length) => createHash('shake256', { outputLength: length }).update(seed).digest();
const LAST_YEAR = new Date(Date.now() - 365 * 86_400_000);

/** Records these files, lets `change` reorganise `m/`, and says where each of them is found. */
async function after(box, names, change) {
  const file = box.path('data/playlists/x.entries');
  const entries = names.map((name, at) => [at + 1, box.path('m', name)]);
  // File times lag behind the clock by up to a tick.
  const tick = async () => {
    const now = Date.now();
    await box.until(() => fs.statSync(box.write('clock')).ctimeMs > now + 1);
  };
  await tick();
  rememberEntries({ file, entries }, () => {});
  await tick();
  change();
  const indexed = fs.readdirSync(box.path('m'), { recursive: true }).map((path) => box.path('m', path));
  const items = indexed.map((path) => ({ path, type: fs.statSync(path).isFile() ? 'file' : 'dir' }));
  await storeIndex(box, 'Database', 'home', items);
  const lost = entries.filter(([, path]) => !fs.existsSync(path));
  const moves = await findMoved({ paths: box.paths, file, lost }, () => {});
  return Object.fromEntries(
    moves.map(({ key, path, by }) => [names[key - 1], `${relative(box.path('m'), path)} ${by}`]),
  );
}

function mover(box) {
  const target = (to) => join(box.mkdir(dirname(`m/${to}`)), to.split('/').at(-1));
  return {
    rename: (from, to) => fs.renameSync(box.path('m', from), target(to)),
    /** As to another file system. */
    copyAway(from, to, preserveTimestamps = true) {
      fs.cpSync(box.path('m', from), target(to), { preserveTimestamps, recursive: true });
      fs.rmSync(box.path('m', from), { recursive: true });
    },
  };
}

test('an entry is found by its inode or its contents, under any name', async (box) => {
  const names = ['a/edited.txt', 'a/renamed.bin', 'a/small.bin', 'a/large.bin', 'a/twin.bin', 'folder', 'copied'];
  for (const name of names.slice(0, 5)) box.write(`m/${name}`, noise(name, name === 'a/large.bin' ? 900_000 : 500));
  box.write('m/folder/x', '1');
  box.write('m/copied/y', '2');
  box.write('m/backup/twin.bin', noise('a/twin.bin', 500));
  const { rename, copyAway } = mover(box);
  const found = await after(box, names, () => {
    fs.appendFileSync(box.path('m/a/edited.txt'), 'more');
    rename('a/edited.txt', 'b/edited.txt');
    rename('a/renamed.bin', 'b/other name.bin');
    rename('a/twin.bin', 'b/not the backup.bin');
    rename('folder', 'b/new folder');
    copyAway('copied', 'b/copied');
    copyAway('a/small.bin', 'b/tiny.bin', false);
    copyAway('a/large.bin', 'b/big.bin');
  });
  assert.deepEqual(found, {
    'a/edited.txt': 'b/edited.txt inode',
    'a/renamed.bin': 'b/other name.bin inode',
    'a/twin.bin': 'b/not the backup.bin inode',
    'a/small.bin': 'b/tiny.bin contents',
    'a/large.bin': 'b/big.bin contents',
    folder: 'b/new folder inode',
    copied: 'b/copied contents',
  });
});

test('a namesake, a revision, a lookalike and what lies in the trash are not taken for an entry', async (box) => {
  const rom = noise('rom', 900_000);
  const files = {
    'a/Intro.bin': noise('1', 500),
    'a/game.rom': rom,
    'a/empty': '',
    'a/blank.txt': ' ',
    'a/gone.bin': 'x',
  };
  for (const [name, contents] of Object.entries(files))
    fs.utimesSync(box.write(`m/${name}`, contents), LAST_YEAR, LAST_YEAR);
  box.write('m/b/another blank.txt', ' ');
  const found = await after(box, Object.keys(files), () => {
    mover(box).rename('a/gone.bin', '.Trash-1000/files/gone.bin');
    fs.rmSync(box.path('m/a'), { recursive: true });
    // These may well get the inode numbers that have just been freed.
    fs.utimesSync(box.write('m/b/Intro.bin', noise('2', 500)), LAST_YEAR, LAST_YEAR);
    box.write('m/b/game.rom', Buffer.from(rom).fill(0, 100_000, 100_004));
    box.write('m/b/empty');
  });
  assert.deepEqual(found, {});
});

test(
  'a track that was retagged into a new file is found by its sound, and the same sound on another album is not',
  async (box) => {
    const formats = ['mp3', 'flac', 'm4a', 'ogg', 'opus'];
    const [old, fresh] = [box.mkdir('m/old'), box.mkdir('m/new')];
    const retag = (from, to, title) => [from, '-c', 'copy', tagged({ title }), to].flat();
    ffmpeg(TONE, ...formats.map((format) => `${old}/a.${format}`), '-ar', '8000', `${old}/deleted.flac`);
    ffmpeg('-i', retag(`${old}/deleted.flac`, `${fresh}/deleted.flac`, 'Best of'));
    const names = [...formats.map((format) => `old/a.${format}`), 'old/deleted.flac'];
    const found = await after(box, names, () => {
      for (const format of formats)
        ffmpeg('-i', retag(`${old}/a.${format}`, `${fresh}/b.${format}`, 'Long '.repeat(99)));
      fs.rmSync(old, { recursive: true });
    });
    assert.deepEqual(found, Object.fromEntries(formats.map((each) => [`old/a.${each}`, `new/b.${each} audio`])));
  },
  { skip: without.programs('ffmpeg') },
);

test('identities of format 1 are read whole, and a damaged or newer file is refused', (box) => {
  const frozen = join(import.meta.dirname, 'fixtures/format-1.entries');
  const identities = [...readIdentities(frozen)];
  const stamp = { mtimeMs: 1714570000250.5, seenAt: 1714571107000 };
  assert.deepEqual(identities, [
    { key: 7, size: -1, ...stamp, inode: 0, contents: 5, audio: 0, movedTo: undefined },
    { key: 2 ** 52 - 1, size: 2 ** 40, ...stamp, inode: 11, contents: 12, audio: 13, movedTo: '/m/Bj\udcf6rk/é.flac' },
  ]);
  writeIdentities(box.path('again'), identities.toReversed());
  const bytes = fs.readFileSync(frozen);
  assert.deepEqual(fs.readFileSync(box.path('again')), bytes);
  assert.throws(() => readIdentities(box.write('newer', Buffer.from(bytes).fill(2, 8, 9))), { code: 'newer-format' });
  for (const damaged of [bytes.subarray(0, 3), bytes.subarray(0, 60), Buffer.from(bytes).fill(9, 30, 31)]) {
    assert.throws(() => readIdentities(box.write('damaged', damaged)), { code: 'damaged' });
  }
});

test('the hashes of format 1 stay as they are', (box) => {
  const identifier = new Identifier();
  const frames = Buffer.concat([Buffer.of(0xff, 0xfb), noise('sound', 400_000)]);
  const files = [box.write('a/small', 'x'), box.write('a/large', noise('x', 400_000)), box.write('a/b.mp3', frames)];
  const prints = [...files, box.path('a')].map((path) => Object.values(printsOf(identifier.observe(path))));
  assert.deepEqual(prints, [
    [799419648406123, 0],
    [4429642861097669, 0],
    [309794603362031, 3594618981327150],
    [3263722392487034, 0],
  ]);
});

test.run();
