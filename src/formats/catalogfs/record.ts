// In a CatalogFS index, a small text file stands for each regular file.
import { AlcoveError } from '../../base/error.ts';
import { joinTime, splitTime } from '../../base/quantities.ts';
import { decodeText, splitLines } from '../text.ts';

/** What is left out is taken from the index file's own `stat`. Times are nanoseconds since 1970. */
export interface FileRecord {
  size?: number;
  blocks?: number;
  /** With the type bits. */
  mode?: number;
  uid?: number;
  gid?: number;
  atime?: bigint;
  mtime?: bigint;
  ctime?: bigint;
  nlink?: number;
  blksize?: number;
  sha256?: string;
}

export const MAX_RECORD_BYTES = 1024 * 1024;

// The keys, in the order in which CatalogFS writes them.
const LEADING = ['size', 'blocks', 'mode', 'uid', 'gid'] as const;
const TIMES = ['atime', 'mtime', 'ctime'] as const;
const TRAILING = ['nlink', 'blksize'] as const;
const COUNTS = [...LEADING, ...TRAILING];

const MAX = Number.MAX_SAFE_INTEGER;
const RANGES = new Map<string, [least: number, most: number]>([
  ...COUNTS.map((key) => [key, [0, MAX]] as [string, [number, number]]),
  ...TIMES.map((key) => [key, [-MAX, MAX]] as [string, [number, number]]),
  ...TIMES.map((key) => [`${key}nsec`, [0, 999_999_999]] as [string, [number, number]]),
]);

/** Reads formats 1 to 3. `file` is for messages. */
export function parseRecord(bytes: Buffer, file: string): FileRecord {
  if (bytes.length === 0) return { size: 0 };
  const numbers = new Map<string, number>();
  const record: FileRecord = {};
  // The older formats hold zero bytes, which would pass for UTF-16.
  const text = bytes.toString('latin1', 0, 9) === 'CatalogFS' ? bytes.toString('latin1') : decodeText(bytes);
  let separator: string | undefined;
  const lines = splitLines(text);
  for (const [index, rawLine] of lines.entries()) {
    const line = rawLine.trim();
    if (line === '' || line.startsWith('#') || line.startsWith(';')) continue;
    const badLine = (message: string): AlcoveError =>
      new AlcoveError('bad-input', message, { position: { file, line: index + 1 } });
    if (separator === undefined) {
      separator = separatorAfter(line, file);
      continue;
    }
    const cut = line.indexOf(separator);
    if (cut < 0) throw badLine(`expected a key, "${separator}" and a value`);
    const key = line.slice(0, cut).trim();
    const value = line.slice(cut + 1).trim();
    // In the older formats these keys come last, and their values may be any text.
    if (separator === ':' && (key === 'name' || key === 'path')) break;
    const range = RANGES.get(key);
    // Both of CatalogFS's writers end every line, and half a number would pass for a whole one.
    if (range && index === lines.length - 1 && !/[\r\n]$/.test(text)) {
      throw badLine(
        `the file ends within the line of its ${key}, so it may be cut off; if it is whole, add a line end`,
      );
    }
    if (range) {
      const number = /^[+-]?\d+$/.test(value) ? Number(value) : NaN;
      if (!(number >= range[0] && number <= range[1])) throw badLine(`"${value.slice(0, 40)}" is not a valid ${key}`);
      // Adding 0 turns -0 into 0.
      numbers.set(key, number + 0);
    } else if (key === 'sha256' && value !== '') {
      if (!/^[0-9a-f]{64}$/i.test(value)) throw badLine('sha256 should be 64 hex digits');
      record.sha256 = value.toLowerCase();
    }
  }
  if (separator === undefined) throw notARecord(file);
  for (const key of COUNTS) if (numbers.has(key)) record[key] = numbers.get(key);
  for (const key of TIMES) {
    const seconds = numbers.get(key);
    if (seconds !== undefined) record[key] = joinTime(seconds, numbers.get(`${key}nsec`));
  }
  return record;
}

function separatorAfter(header: string, file: string): string {
  if (/^CatalogFS\.File\.[12]$/.test(header)) return ':';
  const version = Number(/^CatalogFS\s*=\s*(\d{1,9})$/.exec(header)?.[1]);
  if (version === 3) return '=';
  if (!(version > 3)) throw notARecord(file);
  throw new AlcoveError('newer-format', `it has CatalogFS format ${version}, and Alcove reads formats 1 to 3`, {
    position: { file },
  });
}

export function notARecord(file: string): AlcoveError {
  return new AlcoveError('bad-input', 'not a CatalogFS index file', { position: { file } });
}

/** Format 3, with no key that CatalogFS's own lister would refuse. */
export function formatRecord(record: FileRecord): string {
  const times = TIMES.flatMap((key) => (record[key] === undefined ? [] : [[key, splitTime(record[key])] as const]));
  const pairs = [
    ['CatalogFS', 3],
    ...LEADING.map((key) => [key, record[key]]),
    ...times.map(([key, [seconds]]) => [key, seconds]),
    // Nanoseconds are written even when zero, or CatalogFS would show those of the index file.
    ...times.map(([key, [, nanoseconds]]) => [`${key}nsec`, nanoseconds]),
    ...TRAILING.map((key) => [key, record[key]]),
    ['sha256', record.sha256],
  ];
  return pairs.map(([key, value]) => (value === undefined ? '' : `${key}=${value}\n`)).join('');
}
