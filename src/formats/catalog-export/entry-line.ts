import type { Entry, EntryType } from '../../store/snapshot/entry.ts';

const TYPES = new Set<unknown>(['file', 'dir', 'link', 'fifo', 'socket', 'block', 'char'] satisfies EntryType[]);
const HASH = /^(?:[\da-f]{32}){1,2}$/;
const BAD_PATH = /\0|(?:^|\/)\.{0,2}(?:\/|$)/;

/** The keys always come in this order, so that an unchanged entry is an unchanged line. */
export function entryLine(entry: Entry): string {
  let line = `{"path":${JSON.stringify(entry.path)},"type":"${entry.type}"`;
  if (entry.size !== undefined) line += `,"size":${entry.size}`;
  if (entry.blocks !== undefined) line += `,"blocks":${entry.blocks}`;
  if (entry.mode !== undefined) line += `,"mode":"${entry.mode.toString(8)}"`;
  if (entry.mtime !== undefined) line += `,"mtime":${entry.mtime}`;
  if (entry.mtimeNs) line += `,"mtimeNs":${entry.mtimeNs}`;
  if (entry.target !== undefined) line += `,"target":${JSON.stringify(entry.target)}`;
  if (entry.hash !== undefined) line += `,"hash":"${entry.hash}"`;
  if (entry.archive) line += ',"archive":true';
  if (entry.member) line += ',"member":true';
  return `${line}}\n`;
}

export const isCount = (value: unknown): value is number => Number.isInteger(value) && (value as number) >= 0;

/** The entry on a line, or what is wrong with it. */
export function parseEntry(fields: Record<string, unknown>): Entry | string {
  const { path, type, size, blocks, mode, mtime, mtimeNs, target, hash, archive, member } = fields;
  if (typeof path !== 'string' || (path !== '' && BAD_PATH.test(path))) return 'its "path" is not a path inside a disk';
  if (!TYPES.has(type)) return 'its "type" is not known';
  const bad =
    (size !== undefined && !isCount(size) && 'size') ||
    (blocks !== undefined && !isCount(blocks) && 'blocks') ||
    (mode !== undefined && !(typeof mode === 'string' && /^[0-7]{1,4}$/.test(mode)) && 'mode') ||
    (mtime !== undefined && !Number.isSafeInteger(mtime) && 'mtime') ||
    (mtimeNs !== undefined && !(isCount(mtimeNs) && mtimeNs < 1e9) && 'mtimeNs') ||
    (target !== undefined && (typeof target !== 'string' || target.includes('\0')) && 'target') ||
    (hash !== undefined && !(typeof hash === 'string' && HASH.test(hash)) && 'hash');
  if (bad) return `its "${bad}" is not valid`;
  const entry: Entry = { path, type: type as EntryType };
  if (size !== undefined) entry.size = size as number;
  if (blocks !== undefined) entry.blocks = blocks as number;
  if (mode !== undefined) entry.mode = parseInt(mode as string, 8);
  if (mtime !== undefined) [entry.mtime, entry.mtimeNs] = [mtime as number, (mtimeNs as number | undefined) ?? 0];
  if (target !== undefined) entry.target = target as string;
  if (hash !== undefined) entry.hash = hash as string;
  if (archive === true) entry.archive = true;
  if (member === true) entry.member = true;
  return entry;
}
