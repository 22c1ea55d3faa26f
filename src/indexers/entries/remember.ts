import { unlessDamaged } from '../../base/error.ts';
import type { OnProgress } from '../../base/progress.ts';
import { EntryIdentities, type EntryIdentity, readIdentities, writeIdentities } from '../../store/entry-identities.ts';
import { Identifier, printsOf } from './identify.ts';

export type Stamp = Pick<EntryIdentity, 'size' | 'mtimeMs'>;

/** `path` is real. Only an entry that is not where its list says has a `stamp`: how the file looked when it was found. */
export type EntryToRemember = [key: number, path: string, stamp?: Stamp];

export interface RememberOrder {
  file: string;
  entries: EntryToRemember[];
  /** If given, the identities of all other keys are dropped. */
  keepOnly?: number[];
}

/** Records what these entries are now. */
export function rememberEntries({ file, entries, keepOnly }: RememberOrder, onProgress: OnProgress): void {
  const identifier = new Identifier();
  const fresh: EntryIdentity[] = [];
  for (const [done, [key, path, stamp]] of entries.entries()) {
    onProgress({ activity: 'reading', done, total: entries.length, unit: 'entries' });
    const observed = identifier.observe(path);
    if (!observed) continue;
    const { size, mtimeMs, inode } = observed;
    // Another file may have taken that place since.
    if (stamp && (stamp.size !== size || stamp.mtimeMs !== mtimeMs)) continue;
    const movedTo = stamp ? path : undefined;
    fresh.push({ key, size, mtimeMs, inode, seenAt: Date.now(), ...printsOf(observed), movedTo });
  }
  if (fresh.length === 0 && !keepOnly) return;
  const wanted = keepOnly && new Set(keepOnly);
  const kept = [...readUnlessDamaged(file)].filter(({ key }) => wanted?.has(key) ?? true);
  const byKey = new Map([...kept, ...fresh].map((identity) => [identity.key, identity]));
  writeIdentities(file, [...byKey.values()]);
}

/** A damaged file is begun again from the entries that are there. */
export function readUnlessDamaged(file: string): EntryIdentities {
  return unlessDamaged(() => readIdentities(file)) ?? new EntryIdentities();
}
