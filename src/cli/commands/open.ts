import fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { fsPath } from '../../base/bytes.ts';
import { AlcoveError, problemOf, sentenceOf } from '../../base/error.ts';
import { resolvePath } from '../../base/paths.ts';
import { mountOnce, ownMountAt, unmountOnce } from '../../reconciler/one-off.ts';
import { type Context, defineCommand } from '../command.ts';
import { notify } from '../notify.ts';
import { isTerminal } from '../terminal.ts';

const SUFFIX = ' playlist';

export default defineCommand({
  summary: 'Mount a playlist beside itself, or take that mount away',
  usage: 'FILE',
  arity: [1, 1],
  description:
    'What a double-click runs after `alcove setup desktop`: `x.playlist` is mounted on `x playlist`. With no terminal, a failure comes as a notification.',
  options: {},
  async run([typed], _options, context) {
    const file = resolvePath(typed!, '.', context.paths.home);
    try {
      await toggle(file, context);
    } catch (error) {
      if (!isTerminal(2)) await notify(`Alcove can't open ${basename(file)}`, sentenceOf(problemOf(error)));
      throw error;
    }
  },
});

async function toggle(file: string, { paths, terminal }: Context): Promise<void> {
  const path = mountPointFor(file);
  if (await ownMountAt(paths, path)) {
    await unmountOnce(paths, path);
    return terminal.line(`Unmounted ${terminal.show(path)}`);
  }
  if (!fs.statSync(fsPath(file)).isFile()) throw new AlcoveError('bad-input', `${file} is not a playlist file`);
  if (fs.existsSync(fsPath(path)) && fs.readdirSync(fsPath(path)).length > 0) {
    throw new AlcoveError('refused', `${path} is there already, and is not empty`, {
      remedy: 'Rename the folder or the playlist.',
    });
  }
  const { warnings } = await mountOnce(paths, 'Playlist', { lists: [file], duplicates: 'last' }, path);
  for (const { detail, lines } of warnings) for (const line of [detail, ...lines]) terminal.warn(line);
  terminal.line(`Mounted ${terminal.show(path)}`);
}

/** A mount point's name must be UTF-8, and fit in 255 bytes. */
export function mountPointFor(file: string): string {
  const stem = [
    ...basename(file)
      .replace(/\.playlist$/i, '')
      .toWellFormed(),
  ];
  while (Buffer.byteLength(stem.join('') + SUFFIX) > 255) stem.pop();
  return join(dirname(file), stem.join('') + SUFFIX);
}
