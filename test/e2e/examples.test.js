import { join } from 'node:path';
import { assert, test } from '../support/test.js';

const example = (name) => join(import.meta.dirname, '../../examples', name);

test('the music example applies', async (box) => {
  for (const file of ['Satie/Gymnopédie 1.mp3', 'Bach/Prelude.flac', 'Bach/cover.jpg', 'Ravel/Boléro.wav'])
    box.write(`home/Music/${file}`);
  await box.alcove(['apply', '-f', example('music')]);
  assert.deepEqual(await box.list('home/Alcove/road-trip'), ['001 Gymnopédie 1.mp3', '002 Prelude.flac']);
  assert.deepEqual(await box.list('home/Alcove/lossless/Bach'), ['Prelude.flac', 'cover.jpg']);
  assert.deepEqual(await box.list('home/Alcove/find/bach flac'), ['Prelude.flac']);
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
