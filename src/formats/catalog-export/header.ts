import type { ScanMarks } from '../../store/catalog/marks.ts';
import type { Binding } from '../../store/catalog/records.ts';
import type { ScanRecord } from '../../store/indexes.ts';
import { invalid, isCount } from './entry-line.ts';

/** The newest format. */
export const EXPORT_FORMAT = 2;

/** How every export starts. */
export const SIGNATURE = '{"alcove":"catalog"';

/** What an export says of its scan: the facts that are true on any machine. */
export type ExportedScan = Pick<
  ScanRecord,
  'id' | 'at' | 'entries' | 'rulesHash' | 'free' | 'total' | 'hash' | 'binding' | 'mounts' | 'ancestors' | 'imported'
> &
  ScanMarks;

/** A scan with no marked entry is written as format 1, so that machines with an older Alcove can share the file. */
function formatOf({ rotted, unconfirmed, linked, unseen }: ScanMarks): number {
  return rotted || unconfirmed || linked || unseen ? EXPORT_FORMAT : 1;
}

export function headerLine(name: string, scan: ExportedScan): string {
  const { id, at, entries, free, total, hash, binding, mounts, rulesHash, imported, ancestors = [] } = scan;
  const disk = binding && pickBinding(binding);
  const { mountedDisks, knowsLinks } = scan;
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
    rules: rulesHash,
    imported,
    ancestors,
  };
  return `${JSON.stringify({ alcove: 'catalog', format: formatOf(scan), name, scan: id, ...facts })}\n`;
}

function pickBinding({ type, uuid, fsid, label, size, path, ownMount }: Binding): Binding {
  return { type, uuid, fsid, label, size, path, ownMount };
}

type Test = (value: unknown) => boolean;

const isText: Test = (value) => typeof value === 'string';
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

const isBinding: Test = (value) => {
  const { path, ownMount } = (value ?? {}) as Record<string, unknown>;
  const hasValidPath = typeof path === 'string' && path.startsWith('/') && !/\0|\/\.\.(\/|$)/.test(path);
  return isDiskWithPath(value) && hasValidPath && typeof ownMount === 'boolean';
};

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
  knowsLinks: optional((value) => value === true),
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
  return { ...scan, mountedDisks: fields.mountedDisks, knowsLinks: fields.knowsLinks } as ExportedScan;
}
