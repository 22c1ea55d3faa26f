// A rotted file that is touched or copied gets a new time or a new inode, and is read as a new file. Its damaged
// contents must not become the truth that way, so each new hash is looked up among those of the rot that is known.
import { nameOf } from '../../base/entry-path.ts';
import type { RotRecord, ScanMarks } from '../../store/catalog/marks.ts';
import type { Entry, Snapshot } from '../../store/snapshot/entry.ts';

/** A scan's record is stored in the head, which every search reads, so it holds only this many. */
const MAX_REMEMBERED = 50;

export class KnownRot {
  /** By the hash of the damaged contents. */
  readonly #records = new Map<string, RotRecord>();

  /** Reads the entries only if the scan has rot. */
  static async of(previous: Snapshot | undefined): Promise<KnownRot> {
    const known = new KnownRot();
    const { rotted, pastRot = [] } = (previous?.meta.scan ?? {}) as ScanMarks;
    for (const record of pastRot) known.#records.set(record.rottedHash, record);
    if (previous && rotted) {
      for await (const batch of previous.entries()) batch.forEach((entry) => known.#add(entry));
    }
    // Two files that have swapped places look rotted, but what each holds is the other's sound contents.
    for (const { hash } of [...known.#records.values()]) known.#records.delete(hash);
    return known;
  }

  /** What the new scan is to remember, so that a rotted file that leaves the source for a while is known on its return. */
  get latest(): RotRecord[] | undefined {
    if (this.#records.size === 0) return undefined;
    return [...this.#records.values()].sort((a, b) => b.rotted - a.rotted).slice(0, MAX_REMEMBERED);
  }

  /** If `hash` is that of known rot, the file with the rot mark and the hash of the sound contents. */
  recognise(file: Entry, hash: string): Entry | undefined {
    const record = this.#records.get(hash);
    if (!record) return undefined;
    // Damage such as all zeros can look like another file, so under another name the sound hash is only likely.
    const isSure = !record.unconfirmed && record.name === nameOf(file.path);
    const marks = { rotted: record.rotted, rottedHash: hash, unconfirmed: isSure ? undefined : (true as const) };
    return { ...file, hash: record.hash, hashedEarly: undefined, ...marks };
  }

  /** For contents that the user has accepted as right. */
  forget(hash: string): void {
    this.#records.delete(hash);
  }

  #add({ path, hash, rotted, rottedHash, unconfirmed }: Entry): void {
    if (hash === undefined || rotted === undefined || rottedHash === undefined) return;
    if (unconfirmed && this.#records.has(rottedHash)) return;
    this.#records.set(rottedHash, { name: nameOf(path), hash, rotted, rottedHash, unconfirmed });
  }
}
