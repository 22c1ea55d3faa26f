// Three lines of JSON: a seal with the format and a checksum of the rest, a short head, and the body.
import { hash } from 'node:crypto';
import fs from 'node:fs';
import { dirname } from 'node:path';
import { sweepTemporaries, writeAtomic } from '../../base/atomic-write.ts';
import { unlessMissing } from '../../base/error.ts';
import { checkFormat, makePrivateFolder } from '../json-file.ts';

const FORMAT = 1;
const SEAL_BYTES = sealOf('').length;

export interface Sealed<Head, Body> {
  head: Head;
  /** Parses the body, which may be large. */
  body(): Body;
}

function sealOf(rest: string | Buffer): string {
  return `${JSON.stringify({ format: FORMAT, sha256: hash('sha256', rest) })}\n`;
}

/** Throws `newer-format`. */
export function readSealed<Head, Body>(file: string): Sealed<Head, Body> | 'missing' | 'damaged' {
  const bytes = unlessMissing(() => fs.readFileSync(file));
  if (!bytes) return 'missing';
  const seal = bytes.toString('latin1', 0, SEAL_BYTES);
  checkFormat(file, Number(/^\{"format":(\d+)[,}]/.exec(seal)?.[1] ?? 0), FORMAT);
  if (seal !== sealOf(bytes.subarray(SEAL_BYTES))) return 'damaged';
  const end = bytes.indexOf('\n', SEAL_BYTES);
  return {
    head: JSON.parse(bytes.toString('utf8', SEAL_BYTES, end)) as Head,
    body: () => JSON.parse(bytes.toString('utf8', end)) as Body,
  };
}

/** Each file is safely on the disk before the next is touched. */
export function writeSealed(files: string[], head: object, body: object): void {
  const rest = `${JSON.stringify(head)}\n${JSON.stringify(body)}\n`;
  const bytes = Buffer.from(sealOf(rest) + rest);
  for (const file of files) {
    makePrivateFolder(dirname(file));
    sweepTemporaries(dirname(file));
    writeAtomic(file, bytes);
  }
}

/** Differs whenever the contents do, at the cost of one small read. A card's file times and inode numbers can't tell that. */
export function readSeal(file: string): string {
  if (!fs.existsSync(file)) return '';
  const fd = unlessMissing(() => fs.openSync(file, 'r'));
  if (fd === undefined) return '';
  try {
    const seal = Buffer.alloc(SEAL_BYTES);
    return seal.toString('latin1', 0, fs.readSync(fd, seal));
  } finally {
    fs.closeSync(fd);
  }
}

/** The names of the sealed files in a folder, sorted. */
export function sealedIn(folder: string): string[] {
  return (unlessMissing(() => fs.readdirSync(folder)) ?? []).filter((name) => /^[\w-]+\.jsonl$/.test(name)).sort();
}
