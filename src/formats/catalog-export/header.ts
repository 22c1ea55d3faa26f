import type { ScanMarks } from '../../store/catalog/marks.ts';
import type { Backing, Binding, DiskPlace } from '../../store/catalog/records.ts';
import type { ScanRecord } from '../../store/indexes.ts';
import { invalid, isCount } from './entry-line.ts';

/** The newest format. */
export const EXPORT_FORMAT = 2;

/** How every export starts. */
export const SIGNATURE = '{"alcove":"catalog"';

/** What an export says of its scan: the facts that are true on any machine. */
export type ExportedScan = Pick<
  ScanRecord,
  | 'id'
  | 'at'
  | 'entries'
  | 'rulesHash'
  | 'free'
  | 'total'
  | 'hash'
  | 'binding'
  | 'mounts'
  | 'ancestors'
  | 'imported'
  | 'verified'
> &
  ScanMarks & {
    /** The digest of the catalog's fields, if the entries have them. Fields can change while the scan stays the same. */
    media?: string;
  };

/**
 * An older Alcove passes over keys that it does not know, and so would take a doubtful file for a sound one. Only a scan
 * with such a file is written as format 2, which it refuses. It can share every other export.
 */
function formatOf({ rotted, unconfirmed, unseen }: ScanMarks): number {
  return rotted || unconfirmed || unseen ? EXPORT_FORMAT : 1;
}

export function headerLine(name: string, scan: ExportedScan): string {
  const { id, at, entries, free, total, hash, binding, mounts, rulesHash, imported, ancestors = [] } = scan;
  const disk = binding && pickBinding(binding);
  const { mountedDisks, knowsLinks, verified } = scan;
  const facts = {
    at,
    entries,
    free,
    total,
    hash,
    disk,
    mounts,
    mountedDisks,
    knowsLinks,
    verified,
    media: scan.media,
    rules: rulesHash,
    imported,
    ancestors,
  };
  return `${JSON.stringify({ alcove: 'catalog', format: formatOf(scan), name, scan: id, ...facts })}\n`;
}

function pickBinding(binding: Binding): Binding {
  const backing = binding.backing?.map(pickBacking);
  return backing ? { ...pickPlace(binding), backing } : pickPlace(binding);
}

function pickBacking(backing: Backing): Backing {
  const { at, encrypted, unknown } = backing;
  return { ...pickPlace(backing), at, encrypted, unknown };
}

function pickPlace({ type, uuid, fsid, label, size, path, ownMount }: DiskPlace): DiskPlace {
  return { type, uuid, fsid, label, size, path, ownMount };
}

type Test = (value: unknown) => boolean;

const isText: Test = (value) => typeof value === 'string';
const isTrue: Test = (value) => value === true;
// An id becomes a file name in the store, so nothing else may pass.
const isId: Test = (value) => typeof value === 'string' && /^[\da-f]{16}$/.test(value);
const optional =
  (test: Test): Test =>
  (value) =>
    value === undefined || test(value);
const listOf =
  (test: Test): Test =>
  (value) =>
    Array.isArray(value) && value.every(test);

const isDiskWithPath: Test = (value) => {
  const { type, uuid, fsid, label, size, path } = (value ?? {}) as Record<string, unknown>;
  return isText(type) && [uuid, fsid, label].every(optional(isText)) && optional(isCount)(size) && isText(path);
};

const isPlace: Test = (value) => {
  const { path, ownMount } = (value ?? {}) as Record<string, unknown>;
  const hasValidPath = typeof path === 'string' && path.startsWith('/') && !/\0|\/\.\.(\/|$)/.test(path);
  return isDiskWithPath(value) && hasValidPath && typeof ownMount === 'boolean';
};

const isBacking: Test = (value) => {
  const { at, encrypted, unknown } = (value ?? {}) as Record<string, unknown>;
  return isPlace(value) && isText(at) && [encrypted, unknown].every(optional(isTrue));
};

const isBinding: Test = (value) => isPlace(value) && optional(listOf(isBacking))((value as Binding).backing);

const FIELDS: Record<string, Test> = {
  scan: isId,
  at: Number.isFinite,
  entries: isCount,
  free: optional(isCount),
  total: optional(isCount),
  hash: (value) => value === undefined || value === 'md5' || value === 'sha256',
  disk: optional(isBinding),
  mounts: optional(listOf(isText)),
  mountedDisks: optional(listOf(isDiskWithPath)),
  knowsLinks: optional(isTrue),
  verified: optional(Number.isFinite),
  media: optional(isId),
  rules: isText,
  imported: optional(isText),
  ancestors: listOf(isId),
};

/** The scan that a header describes, or what is wrong with it. */
export function parseHeader(fields: Record<string, unknown>): ExportedScan | string {
  for (const [key, isValid] of Object.entries(FIELDS)) if (!isValid(fields[key])) return invalid(key);
  const { scan: id, at, entries, free, total, hash, disk, mounts, rules: rulesHash, imported, ancestors } = fields;
  const binding = disk && pickBinding(disk as Binding);
  const scan = { id, at, entries, free, total, hash, binding, mounts, rulesHash, imported, ancestors };
  const { mountedDisks, knowsLinks, verified } = fields;
  return { ...scan, mountedDisks, knowsLinks, verified, media: fields.media } as ExportedScan;
}
