import fs from 'node:fs';
import { basename, dirname, relative as relativeTo } from 'node:path';
import { fsPath, isWithin } from '../../../base/bytes.ts';
import { AlcoveError } from '../../../base/error.ts';
import { resolveLocally } from '../../../base/local-path.ts';
import { readMountTable } from '../../../base/mount-table.ts';
import type { OnProgress } from '../../../base/progress.ts';
import { counted } from '../../../base/quantities.ts';
import { writeM3u } from '../../../formats/playlists/m3u.ts';
import { decodeText } from '../../../formats/text.ts';
import { copyFolderAt, withOpenFolder } from '../../../fs/copies/playlist/open-folder.ts';
import { warningsOf } from '../../../fs/copies/playlist/plan.ts';
import { wantedCopies } from '../../../fs/copies/playlist/wanted.ts';
import { CopyWriter, type Written } from '../../../fs/copies/playlist/write-copies.ts';
import { below } from '../../../fs/originals/folder.ts';
import { arrange, pathsIn } from '../../../fs/views/playlist/arrange.ts';
import type { Gathered } from '../../../fs/views/playlist/gather.ts';
import type { ResourceOf } from '../../../manifests/resource.ts';
import { partId } from '../../../reconciler/part.ts';
import { withLock } from '../../../store/lock.ts';
import { MoveFollower } from '../../../workers/playlist/move-follower.ts';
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

async function gatherItems({ name, spec }: Playlist, { paths, emit, signal }: OperationContext): Promise<Gathered> {
  const mountPath = spec.mount && resolveLocally(spec.mount.path, readMountTable()).path;
  const gathered = await new MoveFollower(paths, name).gather({ ...spec, followLinks: true }, mountPath, { signal });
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
  const { items, report, sources } = await gatherItems(playlist, context);
  // With `duplicates: last`, a later item hides an earlier one of the same name.
  const visible = spec.duplicates === 'last' ? pathsIn(arrange(items, spec)) : undefined;
  const tracks = items.filter((item) => !item.sidecar && !item.again && (visible?.has(item) ?? true));
  const trackPaths = tracks.flatMap(({ folder, name, target }) => (folder ? below(folder.path, name) : (target ?? [])));
  const listFolder = file === undefined ? context.cwd : dirname(file);
  const lines = relative ? relativePaths(trackPaths, listFolder) : trackPaths;
  await writeOutput([writeM3u(lines)], file, context, {
    makeFolders: true,
    note: `${file}: ${report.detail}`,
    checkReplaceable: (realFile, stats) =>
      checkIsReplaceableList(
        file ?? realFile,
        stats,
        sources.lists.map((list) => list.file),
      ),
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
    .map((list) => fs.statSync(fsPath(list), { throwIfNoEntry: false }))
    .some((list) => list?.dev === stats.dev && list.ino === stats.ino);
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

async function copyFiles(playlist: Playlist, path: string, force: boolean, context: OperationContext): Promise<void> {
  const { name, spec } = playlist;
  const { paths, signal, emit } = context;
  const warn = (text: string): void => emit({ type: 'warning', text });
  const { items, report } = await gatherItems(playlist, context);
  const folder = copyFolderAt(path, name);
  const { files, warnings } = wantedCopies(items, spec, folder);
  for (const text of warnings) warn(text);
  const write = (onProgress: OnProgress): Written =>
    withOpenFolder(folder, (target, open) =>
      new CopyWriter(target, open, { whenBlocked: 'stop', force, onProgress }).write(files),
    );
  // The playlist's `copyTo` may be the same folder.
  const { plan, copied, removed, disowned } = await withProgress(name, context, (onProgress) =>
    withLock(paths, partId(playlist, 'copies'), () => write(onProgress), signal),
  );
  for (const text of warningsOf({ ...plan, changed: [...plan.changed, ...disowned] })) warn(text);
  if (plan.spared.length > 0)
    warn(`--force removes the ${counted(plan.spared.length, 'copy', 'copies')} with no original`);
  const counts = `${counted(copied, 'file')} copied, ${plan.planned.length - copied} unchanged, ${removed} removed`;
  emit({ type: 'note', text: `${path}: ${counts}; ${report.detail}` });
}
