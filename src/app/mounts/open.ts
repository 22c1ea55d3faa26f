import fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { fsPath } from '../../base/bytes.ts';
import { AlcoveError } from '../../base/error.ts';
import { resolvePath } from '../../base/paths.ts';
import { isListFile } from '../../formats/playlists/formats.ts';
import { inputSchema } from '../input.ts';
import { defineOperation } from '../operation.ts';
import { mountOnce, ownMountAt, unmountOnce } from './one-off.ts';

const SUFFIX = ' playlist';
const LONGEST_NAME_BYTES = 255;

export interface Opened {
  path: string;
  /** False if it was mounted before, and has now been unmounted. */
  isMounted: boolean;
}

/** Mounts a playlist file beside itself, or unmounts it if it is mounted. */
export const open = defineOperation({
  name: 'open',
  access: 'write',
  input: inputSchema([1, 1], {}),
  async run({ args: [typed = ''] }, context): Promise<Opened> {
    const file = resolvePath(typed, context.cwd, context.paths.home);
    const path = mountPointFor(file);
    if (await ownMountAt(context.paths, path)) {
      await unmountOnce(context, path);
      return { path, isMounted: false };
    }
    if (!fs.statSync(fsPath(file)).isFile()) throw new AlcoveError('bad-input', `${file} is not a playlist file`);
    if (fs.existsSync(fsPath(path)) && fs.readdirSync(fsPath(path)).length > 0) {
      throw new AlcoveError('refused', `${path} is there already, and is not empty`, {
        remedy: 'Rename the folder or the playlist.',
      });
    }
    // In PlaylistFS a later entry hides an earlier one of its name. A player's list has an `Intro` from every album.
    const isPlayersList = isListFile(file) && !/\.playlist$/i.test(file);
    const spec = isPlayersList ? { lists: [file] } : { lists: [file], duplicates: 'last' };
    const { warnings } = await mountOnce(context, 'Playlist', spec, path);
    for (const text of warnings.flatMap(({ detail, lines }) => [detail, ...lines])) {
      context.emit({ type: 'warning', text });
    }
    return { path, isMounted: true };
  },
});

/** `x.playlist` is mounted on `x playlist`. The name is made valid UTF-8, and is cut between characters to fit. */
export function mountPointFor(file: string): string {
  const stem = basename(file).replace(/\.playlist$/i, '');
  const characters = [...stem.toWellFormed()];
  while (Buffer.byteLength(characters.join('') + SUFFIX) > LONGEST_NAME_BYTES) characters.pop();
  return join(dirname(file), characters.join('') + SUFFIX);
}
