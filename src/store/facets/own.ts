// The records that can't be rebuilt. Each section is a file of its own, so a play never puts a favourite at risk, and
// each is kept twice, in two folders, since a card without a journal can lose a folder's last change or all of a file.
import { join } from 'node:path';
import { AlcoveError } from '../../base/error.ts';
import type { Paths } from '../../base/paths.ts';
import { collectionId, type Section } from './keys.ts';
import { readSeal, readSealed, type Sealed, sealedIn, writeSealed } from './sealed-file.ts';
import { type PackedTable, NameTable } from './table.ts';

const COPIES = ['own', 'spare'];

interface Head extends Section {
  /** Counts the writes. The copy with the higher one is the current one. */
  serial: number;
}

type Copy = Sealed<Head, { put: PackedTable; removed: PackedTable }>;

export interface OwnRecords extends Section {
  put: NameTable;
  /** Imported records that the user has removed. */
  removed: NameTable;
}

function nameOf({ sort, collection }: Section): string {
  return `${sort}-${collectionId(collection)}.jsonl`;
}

function copiesOf(paths: Paths, name: string): string[] {
  return COPIES.map((folder) => join(paths.data, 'facets', folder, name));
}

/** The newest good copy, and the order in which to replace the files. That copy comes last, so a crash can't lose it. */
function readCopies(paths: Paths, name: string): { best?: Copy; files: string[] } {
  const files = copiesOf(paths, name);
  const copies = files.map((file) => readSealed<Head, ReturnType<Copy['body']>>(file));
  // A damaged first copy with no second is a first write that was torn.
  if (copies[1] === 'damaged' && typeof copies[0] === 'string') {
    throw new AlcoveError('damaged', `${files.join(' and its copy ')} are both damaged`, {
      remedy: 'Restore one from a backup, or move both away to start those records afresh.',
    });
  }
  const [first, second] = copies.map((copy) => (typeof copy === 'string' ? undefined : copy));
  const firstLeads = first && first.head.serial > (second?.head.serial ?? 0);
  return firstLeads ? { best: first, files: files.reverse() } : { best: second, files };
}

function recordsOf(section: Section, copy: Copy | undefined): OwnRecords {
  const { sort, collection } = copy?.head ?? section;
  const body = copy?.body();
  return { sort, collection, put: new NameTable(body?.put), removed: new NameTable(body?.removed) };
}

/** Takes no lock and writes nothing. Throws `damaged` if neither copy is good. */
export function readOwn(paths: Paths, section: Section): OwnRecords {
  return recordsOf(section, readCopies(paths, nameOf(section)).best);
}

/** The sections that have been written. */
export function ownSections(paths: Paths, wanted: (sort: string) => boolean): Section[] {
  const names = new Set(copiesOf(paths, '').flatMap(sealedIn));
  return [...names]
    .filter((name) => wanted(name.split('-')[0]!))
    .flatMap((name) => readCopies(paths, name).best?.head ?? []);
}

export function ownStamp(paths: Paths, section: Section): string {
  return copiesOf(paths, nameOf(section)).map(readSeal).join('');
}

/** Applies `edit`, which may be run twice, to the newest records. Takes the lock and writes only if it changes something. */
export async function editOwn(paths: Paths, section: Section, edit: (own: OwnRecords) => void): Promise<boolean> {
  /** Returns a function that writes the edited records, or undefined if the edit changes nothing. */
  const planWrite = (): (() => void) | undefined => {
    const { best, files } = readCopies(paths, nameOf(section));
    const own = recordsOf(section, best);
    edit(own);
    if (!own.put.changed && !own.removed.changed) return undefined;
    const head: Head = { sort: own.sort, collection: own.collection, serial: (best?.head.serial ?? 0) + 1 };
    return () => writeSealed(files, head, { put: own.put.pack(), removed: own.removed.pack() });
  };
  const stamp = ownStamp(paths, section);
  const planned = planWrite();
  if (!planned) return false;
  // Loaded here, so that a view or a link that only reads never pays for sqlite3.
  const { withLock } = await import('../lock.ts');
  return withLock(paths, 'facets', () => {
    const write = ownStamp(paths, section) === stamp ? planned : planWrite();
    write?.();
    return write !== undefined;
  });
}
