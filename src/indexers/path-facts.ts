import fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { fsPath, realPath } from '../base/bytes.ts';
import { contentStamp } from '../base/change-stamp.ts';
import { codeOf } from '../base/error.ts';

/** What is at a path, with links followed. */
export interface PathFacts {
  /** The path without links, as far as it exists. */
  real: string;
  type: 'file' | 'dir' | 'other' | 'missing';
  /** The errno name if it could not be looked at, or a folder could not be read. */
  error?: string;
  /** Of a folder that could be read. */
  empty?: boolean;
  size?: number;
  /** Differs whenever a file's contents may have changed: its size and mtime. */
  stamp?: string;
}

/** Blocks for as long as the file system does. The reconciler calls it through its machine probe. */
export function pathFacts(path: string): PathFacts {
  const facts: PathFacts = { real: realPathSoFar(path), type: 'missing' };
  try {
    const stats = fs.statSync(fsPath(path), { bigint: true });
    facts.type = typeOf(stats);
    facts.size = Number(stats.size);
    facts.stamp = contentStamp(stats);
    if (facts.type === 'dir') facts.empty = isEmpty(path);
  } catch (error) {
    facts.error = codeOf(error);
  }
  return facts;
}

function typeOf(stats: fs.BigIntStats): PathFacts['type'] {
  if (stats.isDirectory()) return 'dir';
  return stats.isFile() ? 'file' : 'other';
}

function isEmpty(folder: string): boolean {
  const listing = fs.opendirSync(fsPath(folder), { bufferSize: 1 });
  try {
    return listing.readSync() === null;
  } finally {
    listing.closeSync();
  }
}

function realPathSoFar(path: string): string {
  try {
    return realPath(path);
  } catch {
    return path === dirname(path) ? path : join(realPathSoFar(dirname(path)), basename(path));
  }
}
