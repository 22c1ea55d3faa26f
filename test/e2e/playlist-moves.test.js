import fs from 'node:fs';
import { openAlcove } from 'alcove';
import { identitiesFile, readIdentities } from '../../src/store/entry-identities.ts';
import { fingerprint, statusOf, untilListed } from '../support/machine.js';
import { assert, test } from '../support/test.js';

const TRACKS = ['a/1.mp3', 'a/2.mp3', 'b/3.mp3', 'b/4.mp3', 'c/5.mp3', 'c/6.mp3', 'c/7.mp3'];
const listOf = (tracks) => `#EXTM3U\r\n# mine\r\n${tracks.map((track) => `../music/${track}\r\n`).join('')}`;
const detailOf = async (box, name = 'mix') => (await statusOf(box, name)).detail;
const move = (box, from, to) => fs.renameSync(box.path('music', from), box.path('music', to));

function declareMix(box, kind, index, tracks = TRACKS) {
  for (const track of TRACKS) box.write(`music/${track}`, `sound of ${track}`);
  box.declare(kind, 'music', index);
  box.declare('Playlist', 'mix', { lists: '../lists/mix.m3u', numbered: true, mount: '../mix' });
  return box.write('lists/mix.m3u', listOf(tracks));
}

test('a list survives two renamed folders, a reboot and a rename of its own, and repair writes the new paths', async (box) => {
  const list = declareMix(box, 'Database', { dirs: '../music' });
  await box.alcove(['apply']);
  const shown = await box.list('mix');
  move(box, 'a', 'first');
  move(box, 'b', 'second');
  box.write('music/other/1.mp3', 'sound of z/1.mp3');
  await box.alcove(['apply']);
  assert.equal(await detailOf(box), '3 of 7 found');
  await box.alcove(['update']);
  assert.equal(await detailOf(box), '7 of 7 found, 4 moved');
  assert.deepEqual(await box.list('mix'), shown);
  assert.equal((await box.run('cat', ['mix/001 1.mp3'])).stdout, 'sound of a/1.mp3');

  await box.alcove(['down']);
  fs.rmSync(box.path('run'), { recursive: true });
  const stored = await fingerprint(box, 'data/playlists', 'lists');
  await box.alcove(['apply']);
  const preview = await box.alcove(['repair', 'mix', '--dry-run']);
  assert.match(
    preview.stdout,
    /3 - \.\.\/music\/a\/1.mp3\n +3 \+ \.\.\/music\/first\/1.mp3\n.*4 entries would be repaired/s,
  );
  assert.deepEqual(await fingerprint(box, 'data/playlists', 'lists'), stored);

  await box.alcove(['rename', 'mix', 'party']);
  assert.equal(await detailOf(box, 'party'), '7 of 7 found, 4 moved');
  const { lists, complete } = await box.json(['repair', 'party']);
  assert.deepEqual([complete, lists[0].written, lists[0].changes.length], [true, true, 4]);
  const now = TRACKS.map((track) => track.replace('a/', 'first/').replace('b/', 'second/'));
  assert.equal(fs.readFileSync(list, 'utf8'), listOf(now));
  assert.equal(await detailOf(box, 'party'), '7 of 7 found');

  assert.ok(fs.existsSync(identitiesFile(box.paths, 'party')));
  await box.alcove(['rm', 'party']);
  assert.deepEqual(fs.readdirSync(box.path('data/playlists')), []);
});

test('with a live database, the mount follows a move by itself, and a second one', async (box) => {
  declareMix(box, 'Database', { dirs: '../music', refresh: 'live' }, ['a/1.mp3', 'b']);
  await box.alcove(['apply']);
  move(box, 'a/1.mp3', 'c/one.mp3');
  move(box, 'b', 'c/album');
  await untilListed(box, 'mix', ['001 one.mp3', '002 3.mp3', '003 4.mp3']);
  move(box, 'c/one.mp3', 'a/uno.mp3');
  box.write('music/c/one.mp3', 'a namesake');
  await box.until(async () => !(await box.alcove(['apply'])).stderr.includes('not found'));
  await untilListed(box, 'mix', ['001 uno.mp3', '002 3.mp3', '003 4.mp3']);
});

test('through a catalog, repair offers matches for what was never seen, and takes them only when told', async (box) => {
  const tracks = ['a/1.mp3', 'old/Album/01 - Song.mp3', 'old/Intro.mp3', 'b/3.mp3'];
  const list = declareMix(box, 'Catalog', { source: '../music' }, tracks);
  for (const path of ['Album (1999)/1 Song.flac', 'Live/Song.mp3', 'x/Intro.mp3', 'y/Intro.mp3'])
    box.write(`music/${path}`, path);
  await box.alcove(['apply']);
  move(box, 'a/1.mp3', 'c/1.mp3');
  fs.rmSync(box.path('music/b/3.mp3'));
  box.write('music/c/3.mp3', 'sound of c/3.mp3');
  await box.alcove(['update', 'music']);
  assert.equal(await detailOf(box), '1 of 4 found, 1 moved');

  const alcove = openAlcove(box.env);
  const { left } = await alcove.repair(['mix']);
  assert.deepEqual(
    left.map(({ likely, choices }) => [likely, choices.length]),
    [
      [box.path('music/Album (1999)/1 Song.flac'), 2],
      [undefined, 2],
      [undefined, 1],
    ],
  );
  assert.equal(fs.readFileSync(list, 'utf8'), listOf(tracks.with(0, 'c/1.mp3')));
  await assert.rejects(
    alcove.repair(['mix'], { likely: true, accept: [box.path('music/c/5.mp3')] }),
    /not among the matches/,
  );

  const { stdout } = await box.alcove(['repair', 'mix', '--likely', '--accept', 'music/y/Intro.mp3'], { code: 1 });
  assert.match(stdout, /maybe .*c\/3.mp3\nmix: 2 entries repaired, 1 left/);
  assert.equal(
    fs.readFileSync(list, 'utf8'),
    listOf(['c/1.mp3', 'Album (1999)/1 Song.flac', 'y/Intro.mp3', 'b/3.mp3']),
  );
});

test('a long list is recorded behind its mount, and so are its moves', async (box) => {
  const list = declareMix(box, 'Database', { dirs: '../music' }, [...Array(5001).fill('a/1.mp3'), 'b/3.mp3']);
  box.declare('Playlist', 'mix', { lists: list, mount: '../mix' });
  const recorded = () => [...readIdentities(identitiesFile(box.paths, 'mix'))];
  await box.alcove(['apply']);
  await box.until(() => recorded().length === 2, 60_000);
  move(box, 'b/3.mp3', 'c/three.mp3');
  await box.alcove(['update']);
  await untilListed(box, 'mix', ['1.mp3', 'three.mp3']);
  await box.until(() => recorded().some(({ movedTo }) => movedTo === box.path('music/c/three.mp3')), 60_000);
});

test.run();
