// What every installation must be able to do.
import fs from 'node:fs';
import { join } from 'node:path';
import { photo } from '../support/media.js';
import { assert } from '../support/test.js';

export const ROOT = join(import.meta.dirname, '../..');
const { version } = JSON.parse(fs.readFileSync(join(ROOT, 'package.json'), 'utf8'));

export const TARBALL = join(ROOT, `build/alcove-${version}.tgz`);
export const debFor = ({ debian }) => join(ROOT, `build/alcove_${version}_${debian}.deb`);

export const SLOWLY = { timeout: 20 * 60_000 };

/**
 * Indexes, searches and mounts, and reads tags and makes a thumbnail. `shell(line)` runs a line with the installed
 * commands in its PATH, and gives its output. `home` is the path in the sandbox of that shell's home folder.
 */
export async function tryMainJob(box, shell, { home = 'home', hasSharp = true } = {}) {
  box.write(`${home}/Music/Moon Song.mp3`, 'la la');
  box.write(`${home}/Pictures/beach.jpg`, await photo('2019:07:04 10:00:00'));
  const film = ['-f', 'lavfi', '-i', 'color=s=64x48:d=1', '-metadata', 'title=Tide'];
  await box.run('ffmpeg', ['-v', 'error', ...film, box.path(home, 'Pictures/sea.mkv')]);

  await shell('alcove init --plain && alcove apply');
  assert.match(await shell('alcove find moon'), /^\/.*\/Music\/Moon Song\.mp3\n$/);
  assert.equal(await shell('cat ~/Alcove/music/*'), 'la la');
  const { checks } = JSON.parse(await shell('alcove doctor --json'));
  const checkNamed = (wanted) => checks.find(({ name }) => name === wanted);
  assert.match(checkNamed('addon').detail, /the direct back end/);
  assert.equal(checkNamed('sharp').state, hasSharp ? 'ok' : 'optional');

  await shell(`alcove add catalog pictures ~/Pictures --hash sha256 --set media=true --set thumbnails=${hasSharp}`);
  assert.match(await shell('alcove find --in pictures --where taken:2019-07'), /beach\.jpg\n$/);
  assert.match(await shell('alcove find --in pictures --where "width:64 title:tide"'), /sea\.mkv\n$/);
  await shell('alcove down');
}

/** Loads every package of an installed tree, and serialport's addon with it. */
export const LOAD_EVERY_PACKAGE = `
  const load = require('module').createRequire(process.argv[1] + '/');
  const { dependencies } = load('./package.json');
  // Only its addon is used, and not its JavaScript.
  delete dependencies['fuse-native'];
  for (const name of Object.keys(dependencies)) if (name !== 'sharp') load(name);`;
