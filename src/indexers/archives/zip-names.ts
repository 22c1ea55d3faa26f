// A zip says whether a name is UTF-8, but not which code page any other name is in.
import { isAscii, isUtf8 } from 'node:buffer';
import { crc32 } from 'node:zlib';
import { fromBytes } from '../../base/bytes.ts';
import { TextSample } from '../../formats/detect-encoding.ts';
import { decodeAs, type TextEncoding } from '../../formats/encodings.ts';
import type { ZipRecord } from './zip-directory.ts';

export const UNIX = 3;
const UTF8_FLAG = 0x800;
const UNICODE_PATH_FIELD = 0x7075;

export interface NameReading {
  /** For the names that do not say theirs. Undefined if they are UTF-8, or are to be kept as bytes. */
  encoding?: TextEncoding;
  doubt?: string;
}

/** Whether reading this name depends on the code page. */
export function needsCodePage(record: ZipRecord): boolean {
  return !isAscii(record.name) && unicodeNameOf(record) === undefined;
}

/** All names of a zip are judged together, since one alone is too short to tell. `wanted` is the user's `encoding`. */
export async function readingOfNames(records: AsyncIterable<ZipRecord>, wanted?: TextEncoding): Promise<NameReading> {
  if (wanted !== undefined) return { encoding: wanted };
  const sample = new TextSample();
  for await (const record of records) {
    // On Unix a name is bytes, and unpacking gives just those. They are kept, unless the user says what they mean.
    if (needsCodePage(record) && record.host !== UNIX) sample.add(record.name);
  }
  // Many tools write UTF-8 without the flag for it.
  if (sample.isUtf8) return {};
  const { candidates, isSure } = sample.guess('dos');
  const encoding = candidates.find((candidate) => candidate !== 'utf-8') ?? 'cp437';
  if (isSure) return { encoding };
  const example = sample.example(encoding);
  const doubt = `its names are read as ${encoding}, as in "${example}". That is a guess: if it is wrong, set \`encoding\``;
  return { encoding, doubt };
}

/** The name is decoded before its backslashes become slashes, since that byte is also half of many Japanese characters. */
export function nameOf(record: ZipRecord, { encoding }: NameReading, isWanted: boolean): string {
  const fromUnix = record.host === UNIX;
  const isLegacy = encoding !== undefined && (isWanted || !fromUnix) && !isPlainlyUtf8(record.name);
  const name = unicodeNameOf(record) ?? (isLegacy ? decodeAs(record.name, encoding) : fromBytes(record.name));
  return fromUnix ? name : name.replaceAll('\\', '/');
}

/** A short Chinese or Korean name can be valid UTF-8 by chance, but then reads as rare letters of other scripts. */
function isPlainlyUtf8(name: Buffer): boolean {
  return (
    isUtf8(name) && (!/[\u0180-\u02ff\u0530-\u07ff]/.test(name.toString()) || /[^\0-\x7f]{4}/.test(name.toString()))
  );
}

function unicodeNameOf({ flags, name, extras }: ZipRecord): string | undefined {
  const field = extras.get(UNICODE_PATH_FIELD);
  // The field has the checksum of the plain name, which shows whether a tool has renamed the member since.
  const isCurrent = field && field.length > 5 && field[0] === 1 && field.readUInt32LE(1) === crc32(name);
  if (isCurrent) return fromBytes(field, 5);
  return flags & UTF8_FLAG && isUtf8(name) ? name.toString() : undefined;
}
