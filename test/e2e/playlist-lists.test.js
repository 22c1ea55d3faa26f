import fs from 'node:fs';
import { startWatch, untilListed } from '../support/machine.js';
import { assert, test } from '../support/test.js';

test('watch follows a nested list and a listed folder', async (box) => {
  for (const path of ['m/a.mp3', 'm/b.mp3', 'album/cd/c.mp3']) box.write(path);
  box.write('m/inner.m3u', 'a.mp3');
  box.write('lists/outer.m3u', '../m/inner.m3u\n../album\n');
  box.declare('Playlist', 'mix', { lists: '../lists/outer.m3u', mount: '../mnt/mix' });
  startWatch(box);
  await untilListed(box, 'mnt/mix', ['a.mp3', 'c.mp3']);
  box.write('m/inner.m3u', 'b.mp3');
  await untilListed(box, 'mnt/mix', ['b.mp3', 'c.mp3']);
  box.write('album/cd/d.mp3');
  await untilListed(box, 'mnt/mix', ['b.mp3', 'c.mp3', 'd.mp3']);
});

test('add and mount read a .txt as a list, and refuse a foreign list before they change anything', async (box) => {
  box.write('a.mp3');
  box.write('x.txt', 'a.mp3\r\n');
  box.write('x.dpl', 'DAUMPLAYLIST\n1*file*a.mp3\n');
  for (const args of [
    ['add', 'playlist', 'mix', 'x.dpl'],
    ['mount', 'playlist', 'x.dpl', 'mix'],
  ]) {
    assert.match((await box.alcove(args, { code: 1 })).stderr, /x.dpl.*PotPlayer/);
  }
  assert.ok(!fs.existsSync(box.path('mix')));
  await box.alcove(['add', 'playlist', 'mix', 'x.txt', '--mount', 'mix']);
  assert.deepEqual(await box.list('mix'), ['a.mp3']);
});

test('an unknown encoding is an error at its field', async (box) => {
  box.declare('Playlist', 'mix', { lists: 'x.m3u', encoding: 'klingon', mount: '../mix' });
  const { stderr } = await box.alcove(['apply'], { code: 1 });
  assert.match(stderr, /no encoding is named "klingon".*windows-1251/s);
});

test.run();
