// A file that could not be followed is read as a new one. If it had rotted, its damaged contents would become the truth.
// So each new hash is compared with those of the lost files that had the same size and time. If a lost file is then
// still missing, and a new file with its size and time matches nothing, that file is a suspect: it gets the lost file's
// hash, unconfirmed, and `verify` will report it.
import { groupBy } from '../../../base/group-by.ts';
import { nameOf } from '../../../base/entry-path.ts';
import type { Entry } from '../../../store/snapshot/entry.ts';
import { algorithmOf } from '../../hash/hash-file.ts';
import { keyOf, KeyTable } from '../../walk/key-table.ts';
import { hasSameStamp, isClockShift } from '../compare-entries.ts';
import type { Warnings } from '../warnings.ts';
import { type MoveLedger, STAMP_KEY, stampKeyOf, volumeOf } from './ledger.ts';
import type { Pairing } from './pairing.ts';

export class Suspects {
  readonly #ledger: MoveLedger;
  readonly #pairing: Pairing;
  /** The sizes and times of the lost files. */
  readonly #lostStamps = new KeyTable();
  /** For each size, time and hash: how many lost files had them, less the new files that have them. */
  readonly #missing = new KeyTable();
  readonly #unmatched: Entry[] = [];

  constructor(ledger: MoveLedger, pairing: Pairing) {
    this.#ledger = ledger;
    this.#pairing = pairing;
    this.#forEachLost((lost, stamp) => {
      this.#lostStamps.set(stamp, 1);
      const key = contentsKeyOf(lost);
      this.#missing.set(key, (this.#missing.get(key) ?? 0) + 1);
    });
  }

  /** Takes a file that had no hash, and now has its first. */
  noteHashed(file: Entry): void {
    const key = contentsKeyOf(file);
    const missing = this.#missing.get(key);
    if (missing !== undefined) return this.#missing.set(key, missing - 1);
    const mayBeLostFile = this.#lostStamps.get(stampKeyOf(file)) !== undefined;
    if (mayBeLostFile || this.#ledger.rottedBySize.has(file.size)) this.#unmatched.push(file);
  }

  /** For the path of each suspect, the lost file that it may be. Call it once all hashing is done. */
  origins(): Map<string, Entry> {
    const origins = new Map<string, Entry>();
    if (this.#unmatched.length === 0) return origins;
    const bySize = groupBy(this.#unmatched, (file) => file.size);
    const byStamp = groupBy(this.#unmatched, stampKeyOf);
    const byName = groupBy(this.#unmatched, (file) => `${file.size} ${nameOf(file.path)}`);
    const stampsTaken = new Set<number>();
    this.#forEachLost((lost, stamp) => {
      const mayBeLost = (file: Entry): boolean => mayBe(file, lost);
      const isRotted = lost.rotted !== undefined;
      if (!isRotted && this.#missing.get(contentsKeyOf(lost))! <= 0) return;
      const namesakes = byName.get(`${lost.size} ${nameOf(lost.path)}`)?.filter(mayBeLost) ?? [];
      if (namesakes.length === 0 && !isRotted && stampsTaken.has(stamp)) return;
      if (namesakes.length === 0) stampsTaken.add(stamp);
      const alike = (isRotted ? bySize.get(lost.size) : byStamp.get(stamp)) ?? [];
      for (const { path } of namesakes.length > 0 ? namesakes : alike.filter(mayBeLost)) {
        if (origins.get(path)?.rotted === undefined) origins.set(path, lost);
      }
    });
    return origins;
  }

  #forEachLost(visit: (lost: Entry, stamp: number) => void): void {
    this.#ledger.departures.forEach((index, row, at) => {
      const lost = this.#pairing.isLost(index) ? this.#pairing.departure(index) : undefined;
      if (lost?.hash && !lost.hashedEarly) visit(lost, row[at + STAMP_KEY]!);
    });
  }
}

/** The entries, with each suspect given the hash and the rot of the file that it may be. */
export async function* withSuspectsMarked(
  batches: AsyncIterable<Entry[]>,
  origins: Map<string, Entry>,
  warnings: Warnings,
): AsyncGenerator<Entry[]> {
  for await (const batch of batches) {
    yield batch.map((entry) => {
      const origin = origins.get(entry.path);
      if (!origin) return entry;
      warnings.add(
        `${entry.path}: has the size and time of a file that has gone, but other contents; it may have rotted`,
      );
      const { hash, rotted } = origin;
      const rottedHash = rotted === undefined ? undefined : entry.hash;
      return { ...entry, hash, rotted, rottedHash, unconfirmed: true, hashedEarly: undefined };
    });
  }
}

/**
 * Known rot is held against any file that fits. Otherwise a file with an inode of its own must also have the lost file's
 * name, as a copy has: whole sets of ROMs share one size and time.
 */
function mayBe(file: Entry, lost: Entry): boolean {
  if (lost.rotted !== undefined) return hasSameStamp(file, lost) || isClockShift(file, lost);
  const areTwoFiles =
    volumeOf(lost) !== 0 && volumeOf(lost) === volumeOf(file) && nameOf(lost.path) !== nameOf(file.path);
  return !areTwoFiles && hasSameStamp(file, lost) && algorithmOf(file.hash!) === algorithmOf(lost.hash!);
}

/** Whole quarter hours are left out of the time, so that a file is recognised after a shift of the clock too. */
function contentsKeyOf({ size = 0, mtime = 0, hash = '' }: Entry): number {
  return keyOf(size, mtime % 900, parseInt(hash.slice(0, 12), 16));
}
