// A catalog is changed in two stages. The slow work writes a draft snapshot with no lock. Then a short commit, under the
// pass lock, reads the head again and makes the draft the current scan.
import { AlcoveError } from '../../../base/error.ts';
import type { Paths } from '../../../base/paths.ts';
import type { OnProgress } from '../../../base/progress.ts';
import { type IndexHead, indexFolder, readIndex, type StoredIndex } from '../../../store/indexes.ts';
import { withLock } from '../../../store/lock.ts';
import type { Execution } from '../../part.ts';
import { PASS_LOCK } from '../../pass/long-steps.ts';

/** The fields of a catalog's head that come from its manifest. */
export type Labels = Pick<IndexHead, 'name' | 'description' | 'tags' | 'location'>;

/** What a change to a catalog needs, whether a pass makes it or a command does. */
export type Work = Pick<Execution, 'paths' | 'onProgress' | 'commit'> & { signal?: AbortSignal };

/** For a command that changes an index by itself. Its commit takes the pass lock. */
export function outsidePass(paths: Paths, onProgress: OnProgress = () => {}, signal?: AbortSignal): Work {
  return { paths, onProgress, signal, commit: (write) => withLock(paths, PASS_LOCK, write, signal) };
}

export function catalogFolder(paths: Paths, name: string): string {
  return indexFolder(paths, { kind: 'Catalog', name });
}

/** A catalog's head as it is now, with these labels. For a catalog that is not stored yet, a head with no scans. */
export function headFor(paths: Paths, labels: Labels): StoredIndex {
  const { name, description, tags } = labels;
  const ref = { kind: 'Catalog', name } as const;
  const stored = readIndex(paths, ref);
  // An import knows nothing of the location, and leaves it as it is.
  const location = 'location' in labels ? labels.location : stored?.location;
  return { scans: [], ...stored, ...ref, description, tags, location, folder: indexFolder(paths, ref) };
}

/** The head to commit to. It throws if the current scan is no longer the one in `basis`, from which the work started. */
export function headToCommit(paths: Paths, labels: Labels, basis: StoredIndex | undefined): StoredIndex {
  const index = headFor(paths, labels);
  if (index.scans[0]?.id === basis?.scans[0]?.id) return index;
  throw new AlcoveError('refused', `the catalog "${labels.name}" was changed meanwhile`, { remedy: 'Try again.' });
}
