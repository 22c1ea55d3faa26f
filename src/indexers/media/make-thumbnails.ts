// Makes the thumbnails that a catalog's current scan lacks, and removes those that no kept scan needs. Each is a file
// of its own, so an interrupted run loses nothing.
import { availableParallelism } from 'node:os';
import { AlcoveError, causeOf } from '../../base/error.ts';
import type { OnProgress, Progress } from '../../base/progress.ts';
import { counted, formatSize } from '../../base/quantities.ts';
import { isScanIntact, snapshotFile, type StoredIndex } from '../../store/indexes.ts';
import type { Entry } from '../../store/snapshot/entry.ts';
import { openSnapshot } from '../../store/snapshot/reader.ts';
import { type ThumbnailState, thumbnailKey } from '../../store/thumbnails.ts';
import { hasSameStamp } from '../catalog/compare-entries.ts';
import { mediaFilesIn } from './files-in.ts';
import { stampOnDisk } from './known-records.ts';
import { MediaFile } from './media-file.ts';
import type { Rendering } from './render-thumbnail.ts';
import { StoredThumbnails } from './stored-thumbnails.ts';

export interface ThumbnailOrder {
  index: StoredIndex;
  /** Where its disk is. */
  root: string;
  /** The most bytes that all its thumbnails may take. */
  limit: number;
  oneReader?: boolean;
}

export type ThumbnailOutcome = Pick<ThumbnailState, 'count' | 'size' | 'warnings'> & { made: number };

export async function makeThumbnails(order: ThumbnailOrder, onProgress: OnProgress): Promise<ThumbnailOutcome> {
  const { index, root, limit } = order;
  const render = await loadRenderer();
  const progress: Progress = { activity: 'making thumbnails', done: 0, unit: 'entries' };
  const report = (): void => onProgress(progress);

  const stored = new StoredThumbnails(index.folder, report);
  const wanted = await keysOfScans(index, report);
  const [current = new Set<string>()] = wanted;
  if (index.scans.every((scan) => isScanIntact(index.folder, scan)))
    stored.removeUnless((key) => wanted.some((keys) => keys.has(key)));
  stored.shrinkTo(limit, current);
  const missing = new Set([...current].filter((key) => !stored.has(key)));
  progress.total = missing.size;

  let made = 0;
  /** How many files have no thumbnail, for each reason. */
  const leftOut = new Map<string, number>();
  const leaveOut = (why: string): void => void leftOut.set(why, (leftOut.get(why) ?? 0) + 1);
  const full = `the limit of ${formatSize(limit)} is reached; raise \`thumbnailLimit\``;

  async function make(entry: Entry, key: string): Promise<void> {
    if (leftOut.has(full)) return leaveOut(full);
    const rendering = await renderIfUnchanged(render, root, entry);
    if (rendering === undefined) return leaveOut('the files could not be read as they were scanned');
    if (rendering === 'none') return stored.addNoPicture(key);
    if ('needs' in rendering) return leaveOut(`${rendering.needs} is not installed`);
    if (!stored.add(key, rendering.picture, limit)) return leaveOut(full);
    made++;
  }

  const files = filesOf(index, 0, report);
  async function work(): Promise<void> {
    for await (const entry of files) {
      const key = thumbnailKey(entry);
      // A rotted file is not what its hash stands for.
      if (entry.rotted !== undefined || !missing.delete(key)) continue;
      await make(entry, key);
      progress.done++;
      report();
    }
  }
  await Promise.all(Array.from({ length: order.oneReader ? 1 : Math.min(availableParallelism(), 4) }, work));

  const warnings = [...leftOut].map(([why, count]) => `no thumbnail for ${counted(count, 'file')}: ${why}`);
  return { made, count: stored.count, size: stored.size, warnings };
}

type Render = (file: MediaFile, path: string) => Promise<Rendering>;

async function loadRenderer(): Promise<Render> {
  try {
    return (await import('./render-thumbnail.ts')).renderThumbnail;
  } catch (error) {
    throw new AlcoveError('missing', `sharp does not load: ${causeOf(error).split('\n')[0]}`, {
      remedy: 'Run `npm install sharp` where Alcove is installed, or leave out `thumbnails`.',
    });
  }
}

/** Undefined if the file can't be read, or is no longer what the entry describes. */
async function renderIfUnchanged(render: Render, root: string, entry: Entry): Promise<Rendering | undefined> {
  const path = `${root}/${entry.path}`;
  let file: MediaFile | undefined;
  try {
    file = new MediaFile(path);
    const rendering = await render(file, path).catch(() => 'none' as const);
    // This also notices a disk that was pulled, whose files must not be marked as having no picture.
    const now = stampOnDisk(path);
    return now && hasSameStamp(now, entry) && !file.diskError ? rendering : undefined;
  } catch {
    return undefined;
  } finally {
    file?.close();
  }
}

/** The keys of each scan's media files, the current scan first. */
async function keysOfScans(index: StoredIndex, report: () => void): Promise<Set<string>[]> {
  const all: Set<string>[] = [];
  for (const [at, scan] of index.scans.entries()) {
    if (at > 0 && !isScanIntact(index.folder, scan)) continue;
    const keys = new Set<string>();
    for await (const entry of filesOf(index, at, report)) {
      const key = thumbnailKey(entry);
      if (!all.some((later) => later.has(key))) keys.add(key);
    }
    all.push(keys);
  }
  return all;
}

async function* filesOf({ folder, scans }: StoredIndex, at: number, report: () => void): AsyncGenerator<Entry> {
  const scan = scans[at];
  if (!scan) return;
  const snapshot = await openSnapshot(snapshotFile(folder, scan));
  try {
    for await (const files of mediaFilesIn(snapshot, 1024, report)) yield* files;
  } finally {
    await snapshot.close();
  }
}
