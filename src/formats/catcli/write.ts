import { nameOf, parentOf } from '../../base/entry-path.ts';
import type { Entry } from '../../store/snapshot/entry.ts';
import type { Storage } from './storage.ts';

/** The release whose layout is written. */
export const CATCLI_VERSION = '1.0';

const PIECE_LENGTH = 65_536;

/** A node that has been begun. Keys are sorted, so all that depends on its children comes after them. */
interface OpenNode {
  entry: Entry;
  depth: number;
  hasChildren: boolean;
  /** The size of the files below. */
  size: number;
  /** The name of the archive that this is, or lies in. */
  archive?: string;
}

/**
 * The text of a catcli catalog, a piece at a time. Times are in seconds. catcli knows only files, folders and md5:
 * links and special files become files, and other hashes are left out.
 */
export async function* catcliText(
  storages: Iterable<Storage> | AsyncIterable<Storage>,
  { now, created = now }: { now: number; created?: number },
): AsyncGenerator<string> {
  yield '{\n  "children": [\n';
  for await (const storage of storages) yield* storageText(storage);
  const attr = {
    access: Math.floor(now),
    access_version: CATCLI_VERSION,
    created: Math.floor(created),
    created_version: CATCLI_VERSION,
  };
  const meta = JSON.stringify({ attr, name: 'meta', size: 0, type: 'meta' }, undefined, 2).replace(/^/gm, '    ');
  yield `${meta}\n  ],\n  "name": "top",\n  "size": 0,\n  "type": "top"\n}`;
}

async function* storageText(storage: Storage): AsyncGenerator<string> {
  const root: OpenNode = { entry: { path: '', type: 'dir' }, depth: 1, hasChildren: false, size: 0 };
  const open = [root];
  let text = `    {\n${fieldLine(root, 'attr', quoted(storage.description))}`;
  const closeLast = (): void => {
    const node = open.pop()!;
    if (!node.entry.member) open.at(-1)!.size += node.entry.type === 'dir' ? node.size : (node.entry.size ?? 0);
    text += closingText(node, fieldsOf(node));
  };
  for await (const batch of storage.entries()) {
    for (const entry of batch) {
      if (entry.path === '') continue;
      const folder = parentOf(entry.path);
      while (open.length > 1 && open.at(-1)!.entry.path !== folder) closeLast();
      const parent = open.at(-1)!;
      const archive = entry.member ? parent.archive : entry.archive && nameOf(entry.path);
      const node: OpenNode = { entry, depth: parent.depth + 1, hasChildren: false, size: 0, archive };
      text += `${parent.hasChildren ? ',' : `${indent(parent)}  "children": [`}\n${indent(node)}{\n`;
      if (entry.member) text += fieldLine(node, 'archive', quoted(archive ?? ''));
      parent.hasChildren = true;
      open.push(node);
      if (text.length < PIECE_LENGTH) continue;
      yield text;
      text = '';
    }
  }
  while (open.length > 1) closeLast();
  const { free = 0, name, total = 0, indexedAt } = storage;
  const fields = {
    free,
    name: quoted(name),
    size: root.size,
    total,
    ts: Math.floor(indexedAt ?? 0),
    type: '"storage"',
  };
  yield `${text}${closingText(root, fields)},\n`;
}

type Fields = Record<string, string | number | undefined>;

function fieldsOf({ entry, size }: OpenNode): Fields {
  const name = quoted(nameOf(entry.path));
  if (entry.member) return { md5: '""', name, size: 0, type: '"arc"' };
  const seconds = entry.mtime === undefined ? undefined : entry.mtime + (entry.mtimeNs ?? 0) / 1e9;
  // Python writes a whole float with ".0".
  const maccess = Number.isInteger(seconds) ? `${seconds}.0` : seconds;
  if (entry.type === 'dir') return { maccess, name, size, type: '"dir"' };
  return {
    maccess,
    md5: `"${entry.hash?.length === 32 ? entry.hash : ''}"`,
    name,
    size: entry.size ?? 0,
    type: '"file"',
  };
}

function closingText(node: OpenNode, fields: Fields): string {
  let text = node.hasChildren ? `\n${indent(node)}  ],\n` : '';
  for (const key in fields) if (fields[key] !== undefined) text += fieldLine(node, key, fields[key]);
  return `${text.slice(0, -2)}\n${indent(node)}}`;
}

function fieldLine(node: OpenNode, key: string, value: string | number): string {
  return `${indent(node)}  "${key}": ${value},\n`;
}

function indent({ depth }: OpenNode): string {
  return '    '.repeat(depth);
}

/** ASCII only, as Python writes it. An escaped byte comes out as `\udcXX`, which is catcli's spelling too. */
function quoted(text: string): string {
  return JSON.stringify(text).replace(
    /[\x7f-\uffff]/g,
    (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}
