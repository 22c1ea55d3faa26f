// `media: true`, for the drivers of databases and catalogs. Reading tags is a step of its own that follows each scan, so
// turning it on needs no new scan, and a scan is safe in the store before any parser has seen a file.
import fs from 'node:fs';
import { counted, formatCount } from '../../base/quantities.ts';
import type { MediaOrder } from '../../indexers/media/read-media.ts';
import { changesFile } from '../../store/fields/layout.ts';
import { hideFields, type MediaState, readHiddenState, readMediaState } from '../../store/fields/media-state.ts';
import { snapshotFile, type StoredIndex } from '../../store/indexes.ts';
import { canReadMedia, withFieldsLock } from '../../workers/follow-media.ts';
import { runJob } from '../../workers/run-job.ts';
import { type Execution, required, type Step } from '../part.ts';
import type { Rescan } from '../rescan.ts';

export type MediaAction = 'read media' | 'drop media';

export type MediaObservation =
  /** `hidden` is the digest of the fields that a catalog had when `media` was turned off. */
  | { is: 'off'; hidden?: string }
  /** `media` is off, and there are fields. */
  | { is: 'unwanted' }
  /** The libraries are not installed. */
  | { is: 'impossible' }
  | { is: 'unread' | 'damaged' }
  | { is: 'read'; state: MediaState };

export function observeMedia(isWanted: boolean | undefined, index: StoredIndex | undefined): MediaObservation {
  const state = index && readMediaState(index.folder);
  if (!isWanted) {
    if (state || (index && fs.existsSync(changesFile(index.folder)))) return { is: 'unwanted' };
    const hidden = index?.kind === 'Catalog' ? readHiddenState(index.folder) : undefined;
    return { is: 'off', hidden: typeof hidden === 'object' ? hidden.digest : undefined };
  }
  if (!canReadMedia()) return { is: 'impossible' };
  return typeof state === 'object' ? { is: 'read', state } : { is: state ?? 'unread' };
}

/** What shows an index waits for its first fields, or a condition on them would fail. */
export function awaitsFields(media: MediaObservation | undefined): boolean {
  return media?.is === 'unread' || media?.is === 'damaged';
}

/** `scan` is the id of the current scan, or undefined if a new one is planned. `otherReason` is one of the driver's own. */
export function planMedia(
  media: MediaObservation | undefined,
  scan: string | undefined,
  otherReason?: string,
): Step<MediaAction> | undefined {
  const read = { role: 'build', long: true, action: 'read media' } as const;
  switch (media?.is) {
    case 'unwanted':
      return { role: 'delete', long: true, sign: '-', action: 'drop media', reason: '`media` is off' };
    case 'unread':
      return { ...read, sign: '+', reason: 'new' };
    case 'damaged':
      return { ...read, sign: '~', reason: 'its fields are damaged' };
    case 'read': {
      const reason = scan !== undefined && media.state.scan === scan ? otherReason : 'a later scan';
      return reason === undefined ? undefined : { ...read, sign: '~', reason };
    }
    case 'off':
    case 'impossible':
    case undefined:
      return undefined;
  }
}

export function mediaWarnings(media: MediaObservation | undefined): string[] {
  if (media?.is === 'impossible')
    return ["this copy of Alcove can't read tags, as it lacks the package music-metadata"];
  if (media?.is !== 'read') return [];
  const { unread, warnings } = media.state;
  if (unread === 0) return warnings;
  return [...warnings, `${counted(unread, 'media file')} will be read when the disk is connected`];
}

export function readMediaStep(
  index: StoredIndex,
  sources: Omit<MediaOrder, 'index' | 'snapshot'>,
  { paths, onProgress, signal }: Execution,
): Promise<Rescan> {
  const snapshot = snapshotFile(index.folder, required(index.scans[0], 'a scan'));
  const options = { onProgress, signal, subject: sources.root ?? `the media of ${index.name}` };
  async function read(): Promise<Rescan> {
    const outcome = await runJob('read-media', { index, snapshot, ...sources }, options);
    return {
      summary: `${counted(outcome.files, 'media file')}, ${formatCount(outcome.read)} read now`,
      isNoRescan: true,
    };
  }
  return withFieldsLock(paths, index, read, signal);
}

export async function dropMediaStep(index: StoredIndex, { paths, signal }: Execution): Promise<void> {
  const { removeFields } = await import('../../store/fields/write.ts');
  function drop(): void {
    if (index.kind === 'Catalog') hideFields(index.folder);
    removeFields(index.folder);
  }
  return withFieldsLock(paths, index, drop, signal);
}
