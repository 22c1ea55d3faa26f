// Reads what `bsdtar -tv` prints. Its times are rounded to the day, so they are left out.
import { fromBytes } from '../../base/bytes.ts';
import { AlcoveError } from '../../base/error.ts';
import type { EntryType } from '../../store/snapshot/entry.ts';
import type { RawMember } from './member-tree.ts';

const MAX_LINE = 1024 * 1024;
/** The type and permissions, the links, owner and group, the size or device, the date, and the name. */
const LINE = /^(.)(\S{9})\S? +\d+ +\d+ +\d+ +(\d+)(?:,\d+)? (?:\w{3} [ \d]\d|[ \d]\d \w{3}) (?:\d\d:\d\d| \d+) (.*)$/s;
const TYPES: Record<string, EntryType> = { d: 'dir', l: 'link', p: 'fifo', s: 'socket', b: 'block', c: 'char' };
const ESCAPES: Record<string, string> = { a: '\x07', b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v' };

export async function* listedMembers(chunks: AsyncIterable<Buffer>): AsyncGenerator<RawMember> {
  let unfinished = '';
  for await (const chunk of chunks) {
    // As Latin-1, each byte is one character, so a chunk may end anywhere.
    const lines = (unfinished + chunk.toString('latin1')).split('\n');
    unfinished = lines.pop() ?? '';
    if (unfinished.length > MAX_LINE) throw new AlcoveError('limit', "a member's name is over 1 MiB long");
    yield* lines.map(memberOf);
  }
}

function memberOf(line: string): RawMember {
  const [, letter = '', permissions = '', size, rest] = LINE.exec(line) ?? [];
  if (rest === undefined) throw new AlcoveError('damaged', "bsdtar's listing of it can't be read");
  const type = TYPES[letter] ?? 'file';
  const separator = letter === 'h' ? ' link to ' : ' -> ';
  const nameEnd = letter === 'h' || type === 'link' ? rest.indexOf(separator) : -1;
  const path = unescaped(nameEnd < 0 ? rest : rest.slice(0, nameEnd));
  const other = nameEnd < 0 ? undefined : unescaped(rest.slice(nameEnd + separator.length));
  const mode = parseInt(permissions.replace(/[-ST]/g, '0').replace(/[^0]/g, '1'), 2);
  return { path, type, size: Number(size), mode, target: other, sameAs: letter === 'h' ? other : undefined };
}

function unescaped(text: string): string {
  const bytes = text.replace(/\\([0-7]{3}|.)/gs, (_escape, code: string) =>
    code.length === 3 ? String.fromCharCode(parseInt(code, 8)) : (ESCAPES[code] ?? code),
  );
  return fromBytes(Buffer.from(bytes, 'latin1'));
}
