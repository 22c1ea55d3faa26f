import fs from 'node:fs';
import { join } from 'node:path';
import { fromBytes, fsPath } from '../../base/bytes.ts';
import { AlcoveError, unlessMissing } from '../../base/error.ts';
import { readLmdb } from './lmdb.ts';

/** Peek's map is 50 MiB, and its file can't outgrow that. */
const LARGEST = 256 * 2 ** 20;

/** The store's file, given itself, its folder or Peek's. */
export function findPeekStore(path: string): string | undefined {
  return [path, join(path, 'data.mdb'), join(path, 'data', 'data.mdb')].find((file) =>
    unlessMissing(() => fs.statSync(fsPath(file)).isFile()),
  );
}

/** Every record, in Peek's order: by key, then by value, so that a core's recents come newest first. */
export function readPeekStore(file: string): { key: string; value: string }[] {
  if (fs.statSync(fsPath(file)).size > LARGEST)
    throw new AlcoveError('bad-input', "not a store of Peek's: it is too large", { position: { file } });
  const text = (bytes: Buffer): string => fromBytes(bytes, 0, bytes.at(-1) === 0 ? bytes.length - 1 : bytes.length);
  return readLmdb(fs.readFileSync(fsPath(file)), 'fil', file).map(([key, value]) => ({
    key: text(key),
    value: text(value),
  }));
}
