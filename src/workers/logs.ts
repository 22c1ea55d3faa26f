import fs from 'node:fs';
import { join } from 'node:path';
import { digest } from '../base/digest.ts';
import { unlessMissing } from '../base/error.ts';
import type { Paths } from '../base/paths.ts';
import type { ResourceRef } from '../base/resource-ref.ts';
import { RUNTIME_FILE_MODE, runtimeFolder } from '../base/runtime-folder.ts';

const MAX_BYTES = 256 * 1024;
const MAX_LINE = 4000;
const STAMPED = /^\d{4}-\d\d-\d\dT\S+ /;

export function logFile(paths: Paths, { kind, name }: ResourceRef): string {
  return join(runtimeFolder(paths), `${digest([kind, name])}.log`);
}

export function readLog(paths: Paths, owner: ResourceRef): string {
  return unlessMissing(() => fs.readFileSync(logFile(paths, owner), 'utf8')) ?? '';
}

/** Never throws: a full disk must not take a mount down. */
export function appendLog(paths: Paths, owner: ResourceRef, line: string): void {
  const stamp = new Date().toISOString();
  const lines = line.slice(0, MAX_LINE).trimEnd().split('\n');
  try {
    const file = logFile(paths, owner);
    fs.appendFileSync(file, lines.map((text) => `${stamp} ${text}\n`).join(''), { mode: RUNTIME_FILE_MODE });
    if (fs.statSync(file).size <= MAX_BYTES) return;
    // The file is shortened in place, because workers hold the file open as their standard error.
    const tail = fs.readFileSync(file).subarray(-MAX_BYTES / 2);
    fs.writeFileSync(file, tail.subarray(tail.indexOf('\n') + 1));
  } catch {
    // There is nowhere else to say it.
  }
}

/** What libfuse, fusermount or Node itself wrote to a worker's standard error, from byte `from` of the log. It has no time stamps. */
export function nativeErrors(paths: Paths, owner: ResourceRef, from: number): string[] {
  const bytes = unlessMissing(() => fs.readFileSync(logFile(paths, owner))) ?? Buffer.alloc(0);
  const lines = bytes.toString('utf8', from <= bytes.length ? from : 0).split('\n');
  return lines.filter((line) => line.trim() && !STAMPED.test(line));
}
