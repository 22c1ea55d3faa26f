import fs from 'node:fs';
import { basename, dirname, relative as relativeTo } from 'node:path';
import { fsPath, isWithin } from '../../../base/bytes.ts';
import { AlcoveError } from '../../../base/error.ts';
import { resolveLocally } from '../../../base/local-path.ts';
import { mountHolding, readMountTable } from '../../../base/mount-table.ts';
import { counted } from '../../../base/quantities.ts';
import { writeM3u } from '../../../formats/playlists/m3u.ts';
import { decodeText } from '../../../formats/text.ts';
import { needsPortableNames } from '../../../fs/copies/names.ts';
import { type Wanted, writeCopies } from '../../../fs/copies/write-copies.ts';
import { below } from '../../../fs/originals/folder.ts';
import { realPathOf } from '../../../fs/originals/originals.ts';
import { arrange, pathsIn } from '../../../fs/views/playlist/arrange.ts';
import { gather, type Gathered } from '../../../fs/views/playlist/gather.ts';
import { originalOf } from '../../../fs/views/playlist/item.ts';
import type { ResourceOf } from '../../../manifests/resource.ts';
import type { OperationContext } from '../../operation.ts';
import { writeOutput } from '../../output.ts';
import { withProgress } from '../progress.ts';

type Playlist = ResourceOf<'Playlist'>;

export interface PlaylistExport {
  format: 'm3u' | 'files';
  /** Absolute. Without it, standard output. */
  path?: string;
  /** For `files`: also remove copies whose originals can't be found. */
  force?: boolean;
  /** For `m3u`: write paths that count from the list's folder. */
  relative?: boolean;
}

/** Exports what the playlist's mount would show now. It need not be mounted. */
export async function exportPlaylist(
  playlist: Playlist,
  { format, path, force = false, relative = false }: PlaylistExport,
  context: OperationContext,
): Promise<void> {
  if (format === 'm3u') return writeList(playlist, path, relative, context);
  if (path === undefined) {
    throw new AlcoveError('usage', 'copies need a folder to go to', { remedy: 'Name it with -o PATH.' });
  }
  return copyFiles(playlist, path, force, context);
}

async function gatherItems({ spec }: Playlist, { paths, emit, signal }: OperationContext): Promise<Gathered> {
  const mountPath = resolveLocally(spec.mount.path, readMountTable()).path;
  const gathered = await gather({ ...spec, followLinks: true }, paths, mountPath);
  for (const text of gathered.report.warnings) emit({ type: 'warning', text });
  signal.throwIfAborted();
  return gathered;
}

async function writeList(
  playlist: Playlist,
  file: string | undefined,
  relative: boolean,
  context: OperationContext,
): Promise<void> {
  const { spec } = playlist;
  const { items, report } = await gatherItems(playlist, context);
  // With `duplicates: last`, a later item hides an earlier one of the same name.
  const visible = spec.duplicates === 'last' ? pathsIn(arrange(items, spec)) : undefined;
  const tracks = items.filter((item) => !item.sidecar && (visible?.has(item) ?? true));
  const trackPaths = tracks.flatMap(({ folder, name, target }) => (folder ? below(folder.path, name) : (target ?? [])));
  const listFolder = file === undefined ? context.cwd : dirname(file);
  const lines = relative ? relativePaths(trackPaths, listFolder) : trackPaths;
  await writeOutput([writeM3u(lines)], file, context, {
    makeFolders: true,
    note: `${file}: ${report.detail}`,
    checkReplaceable: (realFile, stats) => checkIsReplaceableList(file ?? realFile, stats, spec.lists),
  });
}

/** `..` leads up from where a folder really is, so a path that leaves the list's folder counts between real folders. */
function relativePaths(paths: string[], from: string): string[] {
  const mounts = readMountTable();
  const realFolders = new Map<string, string>();
  const real = (folder: string): string => {
    const found = realFolders.get(folder) ?? resolveLocally(folder, mounts).path;
    realFolders.set(folder, found);
    return found;
  };
  return paths.map((path) => {
    const isBelow = isWithin(path, from) && !path.includes('/../');
    return isBelow ? relativeTo(from, path) : relativeTo(real(from), below(real(dirname(path)), basename(path)));
  });
}

/** An export replaces only an empty file or an extended M3U, and never a list that the playlist reads. */
function checkIsReplaceableList(file: string, stats: fs.Stats, ownLists: string[]): void {
  const refusal = (why: string): AlcoveError =>
    new AlcoveError('refused', `${file} ${why}, and was left as it is`, { remedy: 'Export to another file.' });
  const isOwnList = ownLists
    .map((list) => fs.statSync(fsPath(list)))
    .some(({ dev, ino }) => dev === stats.dev && ino === stats.ino);
  if (isOwnList) throw refusal("is one of the playlist's own lists");
  if (stats.size > 0 && !readStart(file).startsWith('#EXTM3U')) throw refusal('is not an extended M3U');
}

function readStart(file: string): string {
  const start = Buffer.alloc(32);
  const fd = fs.openSync(fsPath(file), 'r');
  try {
    const length = fs.readSync(fd, start);
    return decodeText(start.subarray(0, length));
  } finally {
    fs.closeSync(fd);
  }
}

async function copyFiles(playlist: Playlist, folder: string, force: boolean, context: OperationContext): Promise<void> {
  const { name, spec } = playlist;
  const warn = (text: string): void => context.emit({ type: 'warning', text });
  const { items, report } = await gatherItems(playlist, context);
  const pathInView = pathsIn(
    arrange(items, needsPortableNames(fileSystemAt(folder)) ? { ...spec, names: 'portable' } : spec),
  );
  const wanted: Wanted[] = [];
  for (const item of items) {
    const path = pathInView.get(item);
    if (path === undefined) continue;
    const original = originalOf(item);
    if (original) wanted.push({ path, source: realPathOf(original) });
    else warn(`${path} is only a link, and was not copied`);
  }
  const { copied, removed } = await withProgress(name, context, (onProgress) =>
    Promise.resolve(writeCopies(folder, name, wanted, { force, warn, onProgress })),
  );
  const counts = `${counted(copied, 'file')} copied, ${wanted.length - copied} unchanged, ${removed} removed`;
  context.emit({ type: 'note', text: `${folder}: ${counts}; ${report.detail}` });
}

function fileSystemAt(folder: string): string {
  const mounts = readMountTable();
  const mount = mountHolding(mounts, resolveLocally(folder, mounts).path);
  return mount?.type ?? '';
}
