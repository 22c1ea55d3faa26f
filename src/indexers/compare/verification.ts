// One reading back of a catalog's disk: what it has found, and how that changes the catalog's current scan.
import { randomId } from '../../base/digest.ts';
import { amendScan, type Reading } from '../../store/catalog/amend.ts';
import { ancestorsAfter, nextSerial } from '../../store/catalog/history.ts';
import { withScan } from '../../store/catalog/scan-meta.ts';
import { type ScanRecord, snapshotFile, type StoredIndex } from '../../store/indexes.ts';
import type { Entry } from '../../store/snapshot/entry.ts';
import type { FileState } from './verify.ts';

/** A check that changes no mark stores a new scan, and so changes the export, at most this often. */
const RESTATE_AFTER_MS = 24 * 60 * 60_000;

/** Storing readings means writing the whole scan again. It is done at once for the first rot, and then this often. */
const STORE_EVERY_MS = 5 * 60_000;
/** More readings than this are stored before their time, to bound memory. */
const MAX_READINGS = 200_000;

export interface VerifyOutcome {
  counts: Record<FileState, number>;
  /** Set once all files of the catalog have been checked. */
  whole?: { startedAt: number };
}

export class Verification {
  readonly outcome: VerifyOutcome = { counts: { ok: 0, rotted: 0, edited: 0, missing: 0, unreadable: 0 } };
  /** Only the readings that change a mark, by hash and path. The hash makes sure that a later scan means the same file. */
  readonly #readings = new Map<string, Reading>();
  #hasNewRot = false;
  #storedAt: number | undefined;
  #storeAtCount = MAX_READINGS;

  /** `rottedHash` is the hash of what a rotted file holds now. */
  add(file: Entry, state: FileState, rottedHash?: string): void {
    this.outcome.counts[state]++;
    if (file.hash === undefined) return;
    if (state === 'rotted' && (file.rotted === undefined || file.rottedHash !== rottedHash)) {
      this.#readings.set(keyOf(file), { is: 'rotted', at: Date.now(), hash: rottedHash });
      this.#hasNewRot ||= file.rotted === undefined;
    }
    if (state === 'ok' && isDoubted(file)) this.#readings.set(keyOf(file), { is: 'sound' });
  }

  get hasReadings(): boolean {
    return this.#readings.size > 0;
  }

  /** Whether the readings should be stored now, so that a check that is killed does not take them with it. */
  get isWorthStoring(): boolean {
    const hasWaited = this.#storedAt === undefined || performance.now() - this.#storedAt >= STORE_EVERY_MS;
    return (this.#hasNewRot && hasWaited) || this.#readings.size >= this.#storeAtCount;
  }

  readingOf(file: Entry): Reading | undefined {
    return this.hasReadings ? this.#readings.get(keyOf(file)) : undefined;
  }

  /** Puts off `isWorthStoring`, whether the readings could be stored or not. */
  noteAttemptToStore(): void {
    this.#storedAt = performance.now();
    this.#storeAtCount = this.#readings.size + MAX_READINGS;
  }

  forgetReadings(): void {
    this.#readings.clear();
    this.#hasNewRot = false;
    this.#storeAtCount = MAX_READINGS;
  }
}

/** Whether a file has a mark that a sound reading takes away. */
export function isDoubted({ rotted, unconfirmed, hashedEarly }: Entry): boolean {
  return rotted !== undefined || unconfirmed === true || hashedEarly === true;
}

function keyOf({ hash, path }: Entry): string {
  return `${hash}/${path}`;
}

/**
 * Writes the current scan to `draft` with the new marks and time, as its own descendant, so that other machines take it
 * from the export. Gives nothing if the head alone can say what is new.
 */
export async function amendForVerify(
  index: StoredIndex,
  verification: Verification,
  draft: string,
): Promise<Omit<ScanRecord, 'fileSize'> | undefined> {
  const [current] = index.scans;
  if (!current) return undefined;
  const file = snapshotFile(index.folder, current);
  const verified = verification.outcome.whole?.startedAt ?? current.verified;
  const stated = await withScan(file, (_snapshot, scan) => scan.verified);
  const hasNewTime =
    verified !== undefined && (stated === undefined || Math.abs(verified - stated) >= RESTATE_AFTER_MS);
  if (!hasNewTime && !verification.hasReadings) return undefined;

  // A rescan that found no change has updated these in the head only.
  const { free, total, warnings, root, mounts, mountedDisks, binding } = current;
  const lineage = { id: randomId(), ancestors: ancestorsAfter(current), serial: nextSerial(index.scans) };
  const changes = { free, total, warnings, root, mounts, mountedDisks, binding, verified, ...lineage };
  const { scan, amended } = await amendScan(file, draft, (entry) => verification.readingOf(entry), changes);
  return { ...scan, restates: amended === 0 ? (current.restates ?? current.id) : undefined };
}
