import type { FileHandle } from 'node:fs/promises';
import { fromBytes } from '../../base/bytes.ts';
import type { EntryType } from '../../store/snapshot/entry.ts';
import { filterThrough } from './filter-program.ts';
import type { RawMember } from './member-tree.ts';

// `bsdtar -tv` rounds times to the day and leaves names ambiguous. An mtree listing does neither.
const LIST = ['bsdtar', '-cf', '-', '--format=mtree', '--options=!all,type,size,time,mode,link', '@-'] as const;
const TYPES: EntryType[] = ['file', 'dir', 'link', 'fifo', 'socket', 'block', 'char'];

/** The members of a 7z, RAR or ISO 9660 file. */
export async function* bsdtarMembers(file: FileHandle, onRead: (position: number) => void): AsyncGenerator<RawMember> {
  let unread = '';
  for await (const chunk of filterThrough(LIST, file, onRead)) {
    const lines = (unread + chunk.toString('latin1')).split('\n');
    unread = lines.pop()!;
    for (const line of lines) if (line !== '' && !line.startsWith('#')) yield memberOf(line);
  }
}

function memberOf(line: string): RawMember {
  const [name, ...words] = line.split(' ');
  const value = (key: string): string | undefined =>
    words.find((word) => word.startsWith(`${key}=`))?.slice(key.length + 1);
  return {
    path: unescaped(name!),
    type: TYPES.find((type) => type === value('type')) ?? 'file',
    size: Number(value('size')),
    mode: parseInt(value('mode') ?? '', 8),
    mtime: parseInt(value('time') ?? '', 10),
    target: unescaped(value('link') ?? ''),
  };
}

function unescaped(word: string): string {
  const bytes = word.replace(/\\([0-7]{3})/g, (_escape, octal: string) => String.fromCharCode(parseInt(octal, 8)));
  return fromBytes(Buffer.from(bytes, 'latin1'));
}
