import fs from 'node:fs';
import { join } from 'node:path';
import { mp3, photo, picture } from '../support/media.js';
import { without } from '../support/needs.js';
import { assert, test } from '../support/test.js';

const example = (name) => join(import.meta.dirname, '../../examples', name);

test(
  'the music example applies',
  async (box) => {
    for (const file of ['Satie/Gymnopédie 1.mp3', 'Bach/Prelude.flac', 'Bach/cover.jpg', 'Ravel/Boléro.wav'])
      box.write(`home/Music/${file}`);
    const tags = { TPE1: 'Miles Davis', TALB: 'Kind of Blue', TIT2: 'So What', TRCK: '1', TDRC: '1959' };
    box.write('home/Music/rips/07 track.mp3', mp3({ ...tags, TCON: 'Jazz;Modal' }));
    box.write('home/Music/Playlists/Evening.m3u', '../rips/07 track.mp3\n');
    await box.alcove(['apply', '-f', example('music')]);
    assert.deepEqual(await box.list('home/Alcove/road-trip'), ['001 Gymnopédie 1.mp3', '002 Prelude.flac']);
    assert.deepEqual(await box.list('home/Alcove/lossless/Bach'), ['Prelude.flac', 'cover.jpg']);
    assert.deepEqual(await box.list('home/Alcove/find/bach flac'), ['Prelude.flac']);
    assert.deepEqual(await box.list('home/Alcove/albums/Miles Davis/1959 Kind of Blue'), ['01 So What.mp3']);
    assert.deepEqual(await box.list('home/Alcove/jazz/Modal'), ['Miles Davis - So What.mp3']);
    assert.deepEqual(await box.list('home/Alcove/playlists/Evening'), ['001 track.mp3']);
  },
  { skip: without.programs('ffmpeg') },
);

test('the photo example applies', async (box) => {
  box.write('home/Pictures/phone/IMG_1.jpg', await photo('2019:07:14 10:22:33'));
  box.write('home/Pictures/phone/IMG_1.xmp');
  box.write('home/Archive/Photos/DSC_9.JPG', await photo('2019:07:02 08:00:00'));
  fs.utimesSync(box.write('home/Pictures/scan.png', await picture().png().toBuffer()), 1e9, 1e9);
  await box.alcove(['apply', '-f', example('photos')]);
  assert.deepEqual(await box.list('home/Alcove/timeline/2019/07'), ['DSC_9.JPG', 'IMG_1.jpg', 'IMG_1.xmp']);
  assert.deepEqual(await box.list('home/Alcove/timeline/2001/09'), ['scan.png']);
  const byCamera = await box.list('home/Alcove/cameras/Canon EOS 5D/2019');
  assert.deepEqual(byCamera, ['2019-07-02 08.00.00.JPG', '2019-07-14 10.22.33.jpg']);
});

test('the example for several machines gives each its own', async (box) => {
  for (const file of ['Documents/a.txt', 'Archive/Photos/old.jpg', 'Pictures/new.jpg']) box.write(`home/${file}`);
  for (const [host, photo, mounts] of [
    ['desk', 'Archive/Photos/old.jpg', 0],
    ['laptop-2', 'Pictures/new.jpg', 1],
  ]) {
    const env = { ALCOVE_HOST: host, ALCOVE_HOME: box.path(`data-${host}`) };
    await box.alcove(['apply', '-f', example('several-machines/manifests')], { env });
    assert.equal(
      (await box.alcove(['find', '\\.(jpg|txt)$'], { env })).stdout,
      `${box.path('home/Documents/a.txt')}\n${box.path('home', photo)}\n`,
    );
    assert.equal(box.mounts().length, mounts);
  }
});

test.run();
