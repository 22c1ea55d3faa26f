// A snapshot never changes, so what `verify` learns is recorded by writing the scan again with other marks.
import type { Entry, Snapshot } from '../snapshot/entry.ts';
import { type NewScan, type ScanMeta, withScan, writeScan } from './scan-meta.ts';

/** What reading a file showed. `at` is in milliseconds since 1970, and `hash` is that of the damaged contents. */
export type Reading = { is: 'sound' } | { is: 'rotted'; at: number; hash?: string };

const MARKS = ['rotted', 'rottedHash', 'unconfirmed'] as const;

/** Undefined for a file that was not read. It may be asked about one file twice, and must give the same answer. */
export type ReadingOf = (file: Entry) => Reading | undefined;

/**
 * Writes the scan in `from` to `to`, with `changes` to its record. A sound file loses all its marks of doubt. A rotted
 * file is marked, and keeps the time at which its rot was first found. A reading counts for all hard links to the file.
 * `amended` is the number of entries whose exported marks have changed.
 */
export function amendScan(
  from: string,
  to: string,
  readingOf: ReadingOf,
  changes: Partial<ScanMeta>,
): Promise<{ scan: NewScan; amended: number }> {
  return withScan(from, async (snapshot, original) => {
    const rottedGroups = original.linked ? await rottedLinkGroups(snapshot, readingOf) : undefined;
    let amended = 0;

    function amend(entry: Entry): Entry {
      if (!isHashedFile(entry)) return entry;
      const ofGroup = entry.linkGroup === undefined ? undefined : rottedGroups?.get(entry.linkGroup);
      const reading = readingOf(entry) ?? (ofGroup?.hash === entry.hash ? ofGroup?.reading : undefined);
      if (!reading) return entry;
      const marked = withReading(entry, reading);
      if (MARKS.some((mark) => marked[mark] !== entry[mark])) amended++;
      return marked;
    }

    async function* entries(): AsyncGenerator<Entry[]> {
      for await (const batch of snapshot.entries()) yield batch.map(amend);
    }

    const scan = await writeScan(to, entries(), () => ({ ...original, ...changes }));
    return { scan, amended };
  });
}

function isHashedFile(entry: Entry): boolean {
  return entry.hash !== undefined && !entry.member;
}

function withReading(file: Entry, reading: Reading): Entry {
  switch (reading.is) {
    case 'sound':
      return { ...file, rotted: undefined, rottedHash: undefined, unconfirmed: undefined, hashedEarly: undefined };
    case 'rotted':
      return { ...file, rotted: file.rotted ?? reading.at, rottedHash: reading.hash ?? file.rottedHash };
  }
}

type GroupReadings = Map<number, { reading: Reading; hash: string | undefined }>;

/** The readings of the groups of hard links that are rotted now or were before. There are few of those. */
async function rottedLinkGroups(snapshot: Snapshot, readingOf: ReadingOf): Promise<GroupReadings> {
  const groups: GroupReadings = new Map();
  for await (const batch of snapshot.entries()) {
    for (const entry of batch) {
      if (entry.linkGroup === undefined || !isHashedFile(entry)) continue;
      const reading = readingOf(entry);
      const concernsRot = reading?.is === 'rotted' || entry.rotted !== undefined;
      if (reading && concernsRot) groups.set(entry.linkGroup, { reading, hash: entry.hash });
    }
  }
  return groups;
}
