import { isRecord } from '../../base/is-record.ts';
import { type Fields, tidyFields } from '../../store/fields/fields.ts';
import type { Entry, EntryType } from '../../store/snapshot/entry.ts';

const TYPES = new Set<unknown>(['file', 'dir', 'link', 'fifo', 'socket', 'block', 'char'] satisfies EntryType[]);
const HASH = /^(?:[\da-f]{32}){1,2}$/;
const LINK_GROUP = /^[\da-f]{1,13}$/;
const LAST_DATE_MS = 8.64e15;
export const MAX_CAUSE_LENGTH = 1000;
const BAD_PATH = /\0|(?:^|\/)\.{0,2}(?:\/|$)/;

/** A media file that has been read has `fields`, which are empty if it gave none. */
export type ExportedEntry = Entry & { fields?: Fields };

/** The keys always come in this order, so that an unchanged entry is an unchanged line. */
export function entryLine(entry: ExportedEntry): string {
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
  if (entry.linkGroup !== undefined)
    line += `,"linkGroup":"${entry.linkGroup.toString(16)}","links":${entry.links ?? 1}`;
  if (entry.unconfirmed) line += ',"unconfirmed":true';
  if (entry.rotted !== undefined) line += `,"rotted":${entry.rotted}`;
  if (entry.rottedHash !== undefined) line += `,"rottedHash":"${entry.rottedHash}"`;
  if (entry.unseen !== undefined) line += `,"unseen":${JSON.stringify(entry.unseen)}`;
  if (entry.fields !== undefined) line += `,"fields":${JSON.stringify(entry.fields)}`;
  return `${line}}\n`;
}

export const isCount = (value: unknown): value is number => Number.isInteger(value) && (value as number) >= 0;

export function invalid(key: string): string {
  return `its "${key}" is not valid`;
}

/** The entry on a line, or what is wrong with it. */
export function parseEntry(fields: Record<string, unknown>): ExportedEntry | string {
  const { path, type, size, blocks, mode, mtime, mtimeNs, target, hash, archive, member } = fields;
  if (typeof path !== 'string' || (path !== '' && BAD_PATH.test(path))) return 'its "path" is not a path inside a disk';
  if (!TYPES.has(type)) return 'its "type" is not known';
  if (size !== undefined && !isCount(size)) return invalid('size');
  if (blocks !== undefined && !isCount(blocks)) return invalid('blocks');
  if (mode !== undefined && !(typeof mode === 'string' && /^[0-7]{1,4}$/.test(mode))) return invalid('mode');
  if (mtime !== undefined && !Number.isSafeInteger(mtime)) return invalid('mtime');
  if (mtimeNs !== undefined && !(isCount(mtimeNs) && mtimeNs < 1e9)) return invalid('mtimeNs');
  if (target !== undefined && (typeof target !== 'string' || target.includes('\0'))) return invalid('target');
  if (hash !== undefined && !(typeof hash === 'string' && HASH.test(hash))) return invalid('hash');
  const entry: ExportedEntry = { path, type: type as EntryType };
  if (size !== undefined) entry.size = size;
  if (blocks !== undefined) entry.blocks = blocks;
  if (mode !== undefined) entry.mode = parseInt(mode, 8);
  if (mtime !== undefined) {
    entry.mtime = mtime as number;
    entry.mtimeNs = mtimeNs ?? 0;
  }
  if (target !== undefined) entry.target = target;
  if (hash !== undefined) entry.hash = hash;
  if (archive === true) entry.archive = true;
  if (member === true) entry.member = true;
  if (isRecord(fields.fields)) entry.fields = tidyFields(fields.fields) ?? {};
  else if (fields.fields !== undefined) return invalid('fields');
  return addMarks(entry, fields);
}

/** Adds the keys of format 2. A mark that can't be understood is refused: dropping it would make a doubtful file look safe. */
function addMarks(entry: Entry, fields: Record<string, unknown>): Entry | string {
  const { linkGroup, links, unconfirmed, rotted, rottedHash, unseen } = fields;
  if (linkGroup !== undefined) {
    if (typeof linkGroup !== 'string' || !LINK_GROUP.test(linkGroup)) return invalid('linkGroup');
    if (!isCount(links) || links === 0 || links >= 2 ** 32) return invalid('links');
    entry.linkGroup = parseInt(linkGroup, 16);
    entry.links = links;
  }
  if (unconfirmed !== undefined) {
    if (typeof unconfirmed !== 'boolean') return invalid('unconfirmed');
    if (unconfirmed) entry.unconfirmed = true;
  }
  if (rotted !== undefined) {
    if (!isCount(rotted) || rotted > LAST_DATE_MS) return invalid('rotted');
    entry.rotted = rotted;
  }
  if (rottedHash !== undefined) {
    if (typeof rottedHash !== 'string' || !HASH.test(rottedHash)) return invalid('rottedHash');
    if (rotted !== undefined) entry.rottedHash = rottedHash;
  }
  if (unseen !== undefined) {
    if (typeof unseen !== 'string' || unseen.length > MAX_CAUSE_LENGTH) return invalid('unseen');
    entry.unseen = unseen;
  }
  return entry;
}
