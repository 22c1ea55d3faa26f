import fs from 'node:fs';
import { dirname } from 'node:path';
import { fsPath } from './bytes.ts';
import { unlessMissing } from './error.ts';

/** The path itself, or the nearest folder above it that exists. */
export function nearestExisting(path: string): string {
  const exists = unlessMissing(() => fs.statSync(fsPath(path))) !== undefined;
  return exists || path === dirname(path) ? path : nearestExisting(dirname(path));
}
