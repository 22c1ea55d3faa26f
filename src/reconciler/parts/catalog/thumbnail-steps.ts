// `thumbnails: true`. They are made last, once the scan, its fields and its export are safe.
import fs from 'node:fs';
import { hasPackage } from '../../../base/installation.ts';
import { counted, formatCount, formatSize, parseSize } from '../../../base/quantities.ts';
import type { StoredIndex } from '../../../store/indexes.ts';
import {
  readThumbnailState,
  thumbnailFolder,
  type ThumbnailState,
  writeThumbnailState,
} from '../../../store/thumbnails.ts';
import { runJob } from '../../../workers/run-job.ts';
import { CHANGED_SPEC, type Execution, required, type Step } from '../../part.ts';
import type { Rescan } from '../../rescan.ts';
import { withDisk } from './media-steps.ts';
import type { CatalogObservation } from './observe.ts';
import type { CatalogPartSpec } from './spec.ts';

export type ThumbnailAction = 'make thumbnails' | 'drop thumbnails';

export type ThumbnailObservation =
  /** `thumbnails` is `false`, and there are some. If it is only left out, they stay: the disk may never come back. */
  | { is: 'unwanted' }
  /** sharp is not installed. */
  | { is: 'impossible' }
  | { is: 'wanted'; state?: ThumbnailState };

const DEFAULT_LIMIT = 1024 ** 3;

function limitOf({ thumbnailLimit = '' }: CatalogPartSpec): number {
  return parseSize(thumbnailLimit) ?? DEFAULT_LIMIT;
}

export function observeThumbnails(
  { thumbnails }: CatalogPartSpec,
  index: StoredIndex | undefined,
): ThumbnailObservation | undefined {
  if (thumbnails === false && index && fs.existsSync(thumbnailFolder(index.folder))) return { is: 'unwanted' };
  if (!thumbnails) return undefined;
  return hasPackage('sharp')
    ? { is: 'wanted', state: index && readThumbnailState(index.folder) }
    : { is: 'impossible' };
}

/** `scan` is the id of the current scan, or undefined if a new one is planned. It is pure. */
export function planThumbnails(
  spec: CatalogPartSpec,
  { thumbnails, index }: CatalogObservation,
  scan: string | undefined,
  hasDisk: boolean,
): Step<ThumbnailAction> | undefined {
  if (thumbnails?.is === 'unwanted')
    return { role: 'delete', long: true, sign: '-', action: 'drop thumbnails', reason: '`thumbnails` is false' };
  if (thumbnails?.is !== 'wanted' || !hasDisk) return undefined;
  const make = { role: 'build', long: true, sign: '~', action: 'make thumbnails' } as const;
  const { state } = thumbnails;
  if (!state) return { ...make, sign: '+', reason: 'new' };
  if (state.scan !== scan) return { ...make, reason: 'a later scan' };
  if (state.limit !== limitOf(spec)) return { ...make, ...CHANGED_SPEC };
  return index?.checked && state.checked !== index.checked.at ? { ...make, reason: 'it was scanned again' } : undefined;
}

export function thumbnailWarnings({ thumbnails }: CatalogObservation): string[] {
  if (thumbnails?.is === 'impossible')
    return ['no thumbnails are made, as sharp is not installed; see `alcove doctor`'];
  return thumbnails?.is === 'wanted' ? (thumbnails.state?.warnings ?? []) : [];
}

export async function makeThumbnailsStep(
  spec: CatalogPartSpec,
  observation: CatalogObservation,
  execution: Execution,
): Promise<Rescan> {
  const { onProgress, signal } = execution;
  const index = required(observation.index, 'the catalog');
  const limit = limitOf(spec);
  const { made, ...outcome } = await withDisk(observation, execution, (reader) =>
    runJob('make-thumbnails', { index, limit, ...reader }, { onProgress, signal, subject: reader.root }),
  );
  const state = { scan: required(index.scans[0], 'a scan').id, checked: index.checked?.at, limit, ...outcome };
  await execution.commit(() => writeThumbnailState(index.folder, state));
  return {
    summary: `${counted(state.count, 'thumbnail')} in ${formatSize(state.size)}, ${formatCount(made)} made now`,
    isNoRescan: true,
  };
}
