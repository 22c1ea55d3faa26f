import fs from 'node:fs';
import { dirname, resolve } from 'node:path';
import { writeAtomic } from '../../base/atomic-write.ts';
import { fsPath } from '../../base/bytes.ts';
import { AlcoveError, unlessMissing } from '../../base/error.ts';
import { resolveLocally } from '../../base/local-path.ts';
import { mountHolding, readMountTable } from '../../base/mount-table.ts';
import { counted } from '../../base/quantities.ts';
import { realPath } from '../../base/real-path.ts';
import { writeM3u } from '../../formats/playlists/m3u.ts';
import { decodeText } from '../../formats/text.ts';
import { type Wanted, writeCopies } from '../../fs/copies/write-copies.ts';
import { below } from '../../fs/originals/folder.ts';
import { realPathOf } from '../../fs/originals/originals.ts';
import { arrange, pathsIn } from '../../fs/views/playlist/arrange.ts';
import { gather, type Gathered } from '../../fs/views/playlist/gather.ts';
import { originalOf } from '../../fs/views/playlist/item.ts';
import type { ResourceOf } from '../../manifests/resource.ts';
import type { Context } from '../command.ts';

type Playlist = ResourceOf<'Playlist'>;

/** File systems that refuse some names, or ignore letter case. */
const CHOOSY = /^(vfat|msdos|exfat|ntfs|fuseblk|cifs|smb)/;

/** Exports what the playlist's mount would show now. It need not be mounted. */
export async function exportPlaylist(
  playlist: Playlist,
  { format, output }: { format: 'm3u' | 'files'; output?: string },
  context: Context,
): Promise<void> {
  if (format === 'files' && (output === undefined || output === '-')) {
    throw new AlcoveError('usage', 'copies need a folder to go to', { remedy: 'Name it with -o PATH.' });
  }
  const mountPath = resolveLocally(playlist.spec.mount.path, readMountTable()).path;
  const gathered = await gather({ ...playlist.spec, followLinks: true }, context.paths, mountPath);
  for (const warning of gathered.report.warnings) context.terminal.warn(warning);
  if (format === 'files') await exportFiles(playlist, gathered, resolve(output!), context);
  else exportList(playlist, gathered, output === '-' ? undefined : output, context);
}

function exportList(
  { spec }: Playlist,
  { items, report }: Gathered,
  output: string | undefined,
  { terminal }: Context,
): void {
  const shown = spec.duplicates === 'last' ? pathsIn(arrange(items, spec)) : undefined;
  const tracks = items.filter((item) => !item.sidecar && (shown?.has(item) ?? true));
  const text = writeM3u(tracks.map(({ folder, name, target }) => (folder ? below(folder.path, name) : target!)));
  if (output === undefined) {
    for (const line of text.split('\n').slice(0, -1)) terminal.line(terminal.show(line));
    return;
  }
  const file = resolve(output);
  const there = unlessMissing(() => fs.statSync(fsPath(file)));
  if (there && !there.isFile()) return fs.writeFileSync(fsPath(file), text);
  if (there) refuseToReplace(file, there, spec.lists);
  fs.mkdirSync(fsPath(dirname(file)), { recursive: true });
  writeAtomic(there ? realPath(file) : file, text, 0o666);
  terminal.note(`${file}: ${report.detail}`);
}

function refuseToReplace(file: string, there: fs.Stats, lists: string[]): void {
  const refuse = (why: string): AlcoveError =>
    new AlcoveError('refused', `${file} ${why}, and was left as it is`, { remedy: 'Export to another file.' });
  const sources = lists.map((list) => fs.statSync(fsPath(list)));
  if (sources.some(({ dev, ino }) => dev === there.dev && ino === there.ino))
    throw refuse("is one of the playlist's own lists");
  if (there.size === 0) return;
  const start = Buffer.alloc(32);
  const fd = fs.openSync(fsPath(file), 'r');
  const length = fs.readSync(fd, start);
  fs.closeSync(fd);
  if (!decodeText(start.subarray(0, length)).startsWith('#EXTM3U')) throw refuse('is not an extended M3U');
}

async function exportFiles(
  { name, spec }: Playlist,
  gathered: Gathered,
  folder: string,
  { terminal }: Context,
): Promise<void> {
  const mounts = readMountTable();
  const choosy = CHOOSY.test(mountHolding(mounts, resolveLocally(folder, mounts).path)?.type ?? '');
  const viewPaths = pathsIn(arrange(gathered.items, choosy ? { ...spec, names: 'portable' } : spec));
  const wanted: Wanted[] = [];
  for (const item of gathered.items) {
    const [path, original] = [viewPaths.get(item), originalOf(item)];
    if (path !== undefined && original) wanted.push({ path, source: realPathOf(original) });
    else if (path !== undefined) terminal.warn(`${path} is only a link, and was not copied`);
  }
  try {
    const { copied, removed } = await writeCopies(folder, name, wanted, {
      complete: gathered.complete,
      warn: (line) => terminal.warn(line),
      onProgress: (progress) => terminal.progress(name, progress),
    });
    const unchanged = wanted.length - copied;
    terminal.note(
      `${folder}: ${counted(copied, 'file')} copied, ${unchanged} unchanged, ${removed} removed; ${gathered.report.detail}`,
    );
  } finally {
    terminal.progress(name, undefined);
  }
}
