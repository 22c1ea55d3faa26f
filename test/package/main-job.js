// What every installation must be able to do.
import fs from 'node:fs';
import { join } from 'node:path';
import { ffmpeg, FILM, photo, tagged } from '../support/media.js';
import { assert } from '../support/test.js';

export const ROOT = join(import.meta.dirname, '../..');
const { version } = JSON.parse(fs.readFileSync(join(ROOT, 'package.json'), 'utf8'));

export const TARBALL = join(ROOT, `build/alcove-${version}.tgz`);
export const debFor = ({ debian }) => join(ROOT, `build/alcove_${version}_${debian}.deb`);

export const SLOWLY = { timeout: 20 * 60_000 };

/**
 * Indexes, searches and mounts. `shell(line)` runs a line with the installed commands in its PATH, and gives its output.
 * `home` is the path in the sandbox of that shell's home folder.
 */
export async function tryMainJob(box, shell, { home = 'home', hasSharp = true } = {}) {
  box.write(`${home}/Music/Moon Song.mp3`, 'la la');
  await shell('alcove init --plain && alcove apply');
  assert.match(await shell('alcove find moon'), /^\/.*\/Music\/Moon Song\.mp3\n$/);
  assert.equal(await shell('cat ~/Alcove/music/*'), 'la la');
  const { checks } = JSON.parse(await shell('alcove doctor --json'));
  const checkNamed = (wanted) => checks.find(({ name }) => name === wanted);
  assert.match(checkNamed('addon').detail, /the direct back end/);
  assert.equal(checkNamed('sharp').state, hasSharp ? 'ok' : 'optional');
  await shell('alcove down');
}

/** Reads the tags of a photo and of a film, which takes the packages that are loaded only on use. */
export async function tryMedia(box, shell, { home = 'home' } = {}) {
  box.write(`${home}/Pictures/beach.jpg`, await photo('2019:07:04 10:00:00'));
  ffmpeg(FILM, tagged({ title: 'Tide' }), box.path(home, 'Pictures/sea.mkv'));
  await shell('alcove add catalog pictures ~/Pictures --hash sha256 --set media=true --set thumbnails=true');
  assert.match(await shell('alcove find --in pictures --where taken:2019-07'), /beach\.jpg\n$/);
  assert.match(await shell('alcove find --in pictures --where "width:320 title:tide"'), /sea\.mkv\n$/);
  await shell('alcove down');
}
