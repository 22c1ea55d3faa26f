import { isoTime } from '../../formats/entry-record.ts';
import { pickIndexPath } from '../../reports/browse/index-path.ts';
import type { Aspect } from '../../reports/compare/diff.ts';
import { historyOf, keptScans, type Step } from '../../reports/compare/history.ts';
import { unseenAround, type UnseenPlace } from '../../store/catalog/marks.ts';
import { withScan } from '../../store/catalog/scan-meta.ts';
import { snapshotFile, type StoredIndex } from '../../store/indexes.ts';
import type { EntryType } from '../../store/snapshot/entry.ts';
import { inputSchema } from '../input.ts';
import { noteLocations } from '../locations.ts';
import { pickCatalogPaths, storedIndexes } from '../operands.ts';
import { defineOperation, type Listing } from '../operation.ts';
import { warnOfUnseenPlaces } from '../unseen.ts';

/** What one scan did to a catalog, or to a file or a folder in it. */
export interface HistoryStep {
  index: string;
  /** How many scans ago, as `diff --back` counts. */
  back: number;
  /** ISO 8601, in UTC, as is `rotted`. */
  scanned?: string;
  change: Step['change'];
  path: string;
  type: EntryType;
  movedFrom?: string;
  what: Aspect[];
  size?: number;
  hash?: string;
  rotted?: string;
  /** For a folder: its files, and how many entries below it differ from the scan before. */
  files?: number;
  added?: number;
  removed?: number;
  changed?: number;
  moved?: number;
  /** How many places there the scan could not see. Absent for none. */
  unseen?: number;
}

/** Lists a catalog's kept scans, the newest first. With a path, it follows that file or folder through them. */
export const history = defineOperation({
  name: 'history',
  access: 'read',
  input: inputSchema([1, 1], {}),
  run(input, context): Listing<HistoryStep> {
    const [text] = input.args as [string];
    const catalogs = pickCatalogPaths(storedIndexes(context), [text]).map(({ index }) => index);
    const place = pickIndexPath(catalogs, text);
    const { index } = place;
    noteLocations([index], context);

    async function* batches(): AsyncGenerator<HistoryStep[]> {
      const allUnseen: UnseenPlace[] = [];
      for await (const step of historyOf(place, context.signal)) {
        const unseen = await unseenAt(index, step);
        allUnseen.push(...unseen);
        yield [recordOf(index, step, unseen.length)];
      }
      warnOfUnseenPlaces(index, allUnseen, context);
    }
    return { batches: batches() };
  },
  publish: (listing) => listing,
});

async function unseenAt({ folder }: StoredIndex, { scan, path }: Step): Promise<UnseenPlace[]> {
  return scan.unseen ? withScan(snapshotFile(folder, scan), (snapshot) => unseenAround(snapshot, path)) : [];
}

function recordOf(index: StoredIndex, step: Step, unseen: number): HistoryStep {
  const { scan, change, path, entry, movedFrom, what, size, files, added, removed, changed, moved } = step;
  return {
    index: index.name,
    back: keptScans(index).indexOf(scan),
    scanned: isoTime(scan.at),
    change,
    path,
    type: entry.type,
    movedFrom,
    what,
    size,
    hash: entry.hash,
    rotted: entry.rotted === undefined ? undefined : isoTime(entry.rotted),
    files,
    added,
    removed,
    changed,
    moved,
    unseen: unseen || undefined,
  };
}
