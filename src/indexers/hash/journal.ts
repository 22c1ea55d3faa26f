// Hashes are noted as they are made, so that a scan that is killed need not make them again. Each thread of each attempt
// has a file of its own, which is therefore in walk order: any number of them can be read beside a walk, in little memory.
import fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { comparePaths } from '../../base/bytes.ts';
import { randomId } from '../../base/digest.ts';
import { unlessMissing } from '../../base/error.ts';
import { fileLines } from '../../formats/text-file.ts';
import type { Entry } from '../../store/snapshot/entry.ts';
import { hasSameStamp } from '../catalog/compare-entries.ts';

const SUFFIX = '.hashes';

export type FileStamp = Pick<Entry, 'path' | 'size' | 'mtime' | 'mtimeNs'>;
type Note = FileStamp & { hash: string };

/** A journal is all the files whose names start with one prefix, which stands for the disk and the algorithm. */
export function newJournalFile(prefix: string): string {
  return `${prefix}-${randomId()}${SUFFIX}`;
}

export function journalLine({ path, size, mtime, mtimeNs }: FileStamp, hash: string): string {
  return `${JSON.stringify([path, size, mtime, mtimeNs, hash])}\n`;
}

function journalFiles(folder: string, start = ''): string[] {
  const names = unlessMissing(() => fs.readdirSync(folder)) ?? [];
  return names.filter((name) => name.startsWith(start) && name.endsWith(SUFFIX)).map((name) => join(folder, name));
}

export function removeJournals(folder: string): void {
  for (const file of journalFiles(folder)) fs.rmSync(file, { force: true });
}

/** Gives a function that finds the noted hash of a file that has not changed since. Ask in walk order. */
export function readJournal(prefix: string): (file: FileStamp) => string | undefined {
  const readers = journalFiles(dirname(prefix), basename(prefix)).map((file) => {
    const notes = notesIn(file);
    return { notes, note: notes.next().value };
  });
  return (file) => {
    for (const reader of readers) {
      while (reader.note && comparePaths(reader.note.path, file.path) < 0) reader.note = reader.notes.next().value;
      if (reader.note?.path === file.path && hasSameStamp(reader.note, file)) return reader.note.hash;
    }
    return undefined;
  };
}

/** Ends at a line that a kill or a power cut has torn. */
function* notesIn(file: string): Generator<Note, undefined> {
  try {
    for (const lines of fileLines(file)) {
      for (const line of lines) {
        const [path, size, mtime, mtimeNs, hash] = JSON.parse(line) as [string, number, number, number, string];
        if (typeof path !== 'string' || !/^(?:[\da-f]{32}){1,2}$/.test(hash)) return;
        yield { path, size, mtime, mtimeNs, hash };
      }
    }
  } catch {
    // What is lost is hashed again.
  }
}
