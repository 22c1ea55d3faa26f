import type { Binding } from '../../store/catalog/records.ts';
import type { ScanRecord } from '../../store/indexes.ts';
import { invalid, isCount } from './entry-line.ts';

export const EXPORT_FORMAT = 1;

/** How every export starts. */
export const SIGNATURE = '{"alcove":"catalog"';

/** What an export says of its scan: the facts that are true on any machine. */
export type ExportedScan = Pick<
  ScanRecord,
  'id' | 'at' | 'entries' | 'rulesHash' | 'free' | 'total' | 'hash' | 'binding' | 'mounts' | 'ancestors' | 'imported'
>;

export function headerLine(name: string, scan: ExportedScan): string {
  const { id, at, entries, free, total, hash, binding, mounts, rulesHash, imported, ancestors = [] } = scan;
  const disk = binding && pickBinding(binding);
  const facts = { at, entries, free, total, hash, disk, mounts, rules: rulesHash, imported, ancestors };
  return `${JSON.stringify({ alcove: 'catalog', format: EXPORT_FORMAT, name, scan: id, ...facts })}\n`;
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

const isBinding: Test = (value) => {
  const { type, uuid, fsid, label, size, path, ownMount } = (value ?? {}) as Record<string, unknown>;
  const hasValidIds = [uuid, fsid, label].every(optional(isText));
  const hasValidPath = typeof path === 'string' && path.startsWith('/') && !/\0|\/\.\.(\/|$)/.test(path);
  return isText(type) && hasValidIds && optional(isCount)(size) && hasValidPath && typeof ownMount === 'boolean';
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
  rules: isText,
  imported: optional(isText),
  ancestors: listOf(isId),
};

/** The scan that a header describes, or what is wrong with it. */
export function parseHeader(fields: Record<string, unknown>): ExportedScan | string {
  for (const [key, isValid] of Object.entries(FIELDS)) if (!isValid(fields[key])) return invalid(key);
  const { scan: id, at, entries, free, total, hash, disk, mounts, rules: rulesHash, imported, ancestors } = fields;
  const binding = disk && pickBinding(disk as Binding);
  return { id, at, entries, free, total, hash, binding, mounts, rulesHash, imported, ancestors } as ExportedScan;
}
