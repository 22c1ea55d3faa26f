// Which files a scan reads, and what it makes of each new hash. The rule throughout: contents that differ under an
// unchanged size and time are never taken as right, unless the user says so or the old hash was itself in doubt.
import type { OnProgress } from '../../base/progress.ts';
import type { HashAlgorithm } from '../../store/catalog/records.ts';
import type { Entry } from '../../store/snapshot/entry.ts';
import { hashEntries } from '../hash/hash-entries.ts';
import { algorithmOf } from '../hash/hash-file.ts';
import type { FreshHash } from '../hash/hash-task.ts';
import { readJournal } from '../hash/journal.ts';
import { isSameEntry } from './compare-entries.ts';
import type { KnownRot } from './known-rot.ts';
import type { Suspects } from './moves/suspects.ts';
import type { ScanOrder } from './scan-folder.ts';
import { isAtOrBelow, type WalkPass } from './walk-pass.ts';

type Journal = (file: Entry) => string | undefined;

const ACCEPTED_UNASKED =
  'had other contents under the same size and time, which now count as right; if that may be rot, run `alcove undo`';

export class HashPass {
  /** How many rotted files `rehash` has left marked. */
  keptRotted = 0;
  /** The algorithm that is asked for, or under `hash: none` that of the inherited hashes. */
  algorithm: HashAlgorithm | undefined;
  readonly #order: ScanOrder;
  readonly #walk: WalkPass;
  readonly #knownRot: KnownRot;
  readonly #named: Set<string>;
  readonly #selected: Set<string>;
  /** `wanted` includes the files that an earlier attempt has hashed; the other two do not. */
  #work = { wanted: 0, files: 0, bytes: 0 };

  constructor(order: ScanOrder, walk: WalkPass, knownRot: KnownRot) {
    this.#order = order;
    this.#walk = walk;
    this.#knownRot = knownRot;
    this.#named = new Set(order.rehash?.paths);
    this.#selected = new Set([...this.#named, ...(order.rehash?.matched ?? [])]);
    this.algorithm = order.hash === 'none' ? undefined : order.hash;
  }

  get isNeeded(): boolean {
    return this.#work.wanted > 0;
  }

  /** Passes the entries on, and counts what there is to read among them. Each call counts afresh. */
  async *counting(batches: AsyncIterable<Entry[]>): AsyncGenerator<Entry[]> {
    const work = { wanted: 0, files: 0, bytes: 0 };
    this.#work = work;
    const journal = this.#openJournal();
    for await (const batch of batches) {
      for (const entry of batch) {
        if (!this.algorithm && entry.hash && !entry.member) this.algorithm = algorithmOf(entry.hash);
        if (!this.#wants(entry)) continue;
        work.wanted++;
        if (journal(entry)) continue;
        work.files++;
        work.bytes += entry.size ?? 0;
      }
      yield batch;
    }
  }

  entries(
    batches: AsyncIterable<Entry[]>,
    suspects: Suspects | undefined,
    onProgress: OnProgress,
  ): AsyncGenerator<Entry[]> {
    const { root, journal, oneReader = false } = this.#order;
    const onHash = (file: Entry, fresh: FreshHash): Entry => {
      const settled = this.#settle(file, fresh);
      if (!isSameEntry(file, settled)) this.#walk.tally.changed = true;
      if (file.hashedEarly !== settled.hashedEarly) this.#walk.tally.refreshed = true;
      if (!file.hash && settled.rotted === undefined) suspects?.noteHashed(settled);
      return settled;
    };
    const order = {
      ...this.#work,
      root,
      journal,
      oneReader,
      algorithm: this.algorithm!,
      wants: (entry: Entry) => this.#wants(entry),
      known: this.#openJournal(),
      onHash,
      onFailure: ({ path }: Entry, cause: string) => this.#walk.warnUnlessUnseen(path, `not hashed: ${cause}`),
    };
    return hashEntries(batches, order, onProgress);
  }

  #wants(entry: Entry): boolean {
    if (entry.type !== 'file' || entry.member || entry.mtime === undefined) return false;
    return this.#hasReasonToRead(entry) && !this.#walk.isOutOfReach(entry.path);
  }

  #hasReasonToRead({ path, hash, hashedEarly, rotted, rottedHash }: Entry): boolean {
    const asked = this.#order.hash;
    if (hash === undefined) return asked !== 'none';
    if (isAtOrBelow(path, this.#selected)) return true;
    if (asked === 'none') return false;
    // A rotted file keeps the hash that it had, in whichever algorithm: no other can be made of its sound contents.
    const renewable = rotted === undefined ? hash : rottedHash;
    return hashedEarly === true || (renewable !== undefined && algorithmOf(renewable) !== asked);
  }

  /** The hashes of an interrupted attempt. They do not serve for a file that is to be read again. */
  #openJournal(): Journal {
    const { journal, hash } = this.#order;
    if (journal === undefined || hash === 'none') return () => undefined;
    const notedHashOf = readJournal(journal);
    return (file) => {
      const isReadAgain = file.hashedEarly === true || isAtOrBelow(file.path, this.#selected);
      return isReadAgain ? undefined : notedHashOf(file);
    };
  }

  #settle(file: Entry, { hash, early, differs }: FreshHash): Entry {
    const { path, rotted } = file;
    const isRehashed = isAtOrBelow(path, this.#selected);
    const mayAcceptRot = isRehashed && (this.#named.has(path) || this.#order.rehash?.acceptRot === true);
    const hasNewContents = file.hash === undefined || differs;
    if (hasNewContents && mayAcceptRot) this.#knownRot.forget(hash);
    const recognised = hasNewContents && rotted === undefined ? this.#knownRot.recognise(file, hash) : undefined;
    if (recognised) {
      if (isRehashed) this.keptRotted++;
      this.#walk.warnings.add(`${path}: has the damaged contents of a rotted file, so it is marked as rotted`);
      return recognised;
    }
    // This is the path of a first scan. A spread that adds a key gives each object a shape of its own, which is slow.
    if (file.hash === undefined) return Object.assign({}, file, early ? { hash, hashedEarly: early } : { hash });
    const unmarked = { rotted: undefined, rottedHash: undefined, unconfirmed: undefined };
    const taken = { ...file, hash, hashedEarly: early, ...unmarked };
    if (!differs) return taken;
    if (rotted === undefined ? isRehashed || file.hashedEarly : mayAcceptRot) {
      this.#walk.tally.modified++;
      if (!mayAcceptRot && !file.hashedEarly) this.#walk.warnings.add(`${path}: ${ACCEPTED_UNASKED}`);
      return taken;
    }
    if (isRehashed) {
      this.keptRotted++;
      this.#walk.warnings.add(`${path}: still rotted; to accept it as it is, rehash it by its own path`);
    } else if (rotted === undefined) {
      this.#walk.warnings.add(`${path}: rotted; it keeps the hash that it had`);
    }
    return { ...file, rotted: rotted ?? Date.now(), rottedHash: hash, hashedEarly: undefined };
  }
}
