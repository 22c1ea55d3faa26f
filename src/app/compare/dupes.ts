import { AlcoveError } from '../../base/error.ts';
import { type DiskMap, mayShareDisk, onDifferentDisks } from '../../indexers/compare/disk-map.ts';
import { distinctFiles, fileNumbersOf } from '../../indexers/compare/same-file.ts';
import { sharedRot } from '../../indexers/compare/shared-rot.ts';
import type { IndexPath } from '../../reports/browse/index-path.ts';
import { basisOf, type Duplicate, duplicateSets } from '../../reports/compare/dupes.ts';
import { duplicateFolders, type FolderPlace } from '../../reports/compare/folder-dupes.ts';
import type { Basis } from '../../reports/compare/match.ts';
import { type EntryTest, sizeCondition } from '../../search/conditions.ts';
import { FLAG, inputSchema, TEXT, TEXT_LIST } from '../input.ts';
import { locationFinder } from '../locations.ts';
import { pickCatalogPaths, storedIndexes } from '../operands.ts';
import { defineOperation, type Findings, type OperationContext } from '../operation.ts';
import { warnOfUnseen } from '../unseen.ts';
import { mapDisks } from './disks.ts';

export interface DuplicateSet {
  /** Counts from 1. */
  set: number;
  size: number;
  by: Basis;
  disks: number;
  /** `location` is where the disk is kept, if it is not connected. */
  files: { index: string; path: string; hash?: string; location?: string }[];
  /** No hash shows that all the files are equal. */
  unconfirmed?: true;
}

export interface FolderSet {
  set: number;
  /** `within`: each file of the first folder has a copy in the second. */
  relation: 'equal' | 'within';
  /** The size of the first folder, and its number of files. */
  size: number;
  fileCount: number;
  by: Basis;
  folders: { index: string; path: string; location?: string }[];
  unconfirmed?: true;
}

export interface DupesSummary {
  sets: number;
  extraCopies: number;
  extraSize: number;
  matched: Record<Basis, number>;
  /** How many places the scans could not see. Absent for none. */
  unseen?: number;
}

export type FileFindings = Findings<'sets', DuplicateSet, DupesSummary>;
export type FolderFindings = Findings<'sets', FolderSet, DupesSummary>;
export type DupesResult = { of: 'files'; findings: FileFindings } | { of: 'folders'; findings: FolderFindings };

interface Search {
  catalogs: IndexPath[];
  disks: DiskMap;
  wanted: EntryTest | undefined;
  across: boolean;
  archives: boolean;
  summary: DupesSummary;
  locationOf: (catalog: string) => string | undefined;
}

/** Lists the sets of equal files, or of equal folders, in catalogs. The largest come first. */
export const dupes = defineOperation({
  name: 'dupes',
  access: 'read',
  input: inputSchema([0, Infinity], { in: TEXT_LIST, size: TEXT, across: FLAG, archives: FLAG, folders: FLAG }),
  async run(input, context): Promise<DupesResult> {
    const { across = false, archives = false } = input;
    if (input.folders && archives) throw new AlcoveError('usage', '--folders and --archives do not go together');
    const wanted = input.size === undefined ? undefined : sizeCondition(input.size);
    const indexes = storedIndexes(context);
    const picked = pickCatalogPaths(indexes, [...input.args, ...(input.in ?? [])]);
    const catalogs = picked.map(await sharedRot(indexes, context.signal));
    const disks = mapDisks(context, catalogs);
    const unseen = (await warnOfUnseen(catalogs, context)) || undefined;
    const summary = { sets: 0, extraCopies: 0, extraSize: 0, matched: { hash: 0, 'name and size': 0 }, unseen };
    const locationOf = locationFinder(catalogs.map(({ index }) => index));
    const search = { catalogs, disks, wanted, across, archives, summary, locationOf };
    if (input.folders)
      return { of: 'folders', findings: { key: 'sets', batches: folderSets(search, context), summary } };
    return { of: 'files', findings: { key: 'sets', batches: fileSets(search, context), summary } };
  },
  publish: ({ findings }) => findings,
});

async function* fileSets(search: Search, { paths, signal }: OperationContext): AsyncGenerator<DuplicateSet[]> {
  const { catalogs, wanted, archives, summary, locationOf } = search;
  for await (const { size, copies } of duplicateSets(catalogs, { wanted, archives, scratch: paths.data, signal })) {
    signal.throwIfAborted();
    const distinct = distinctFiles(copies, search.disks);
    if (distinct.length < 2) continue;
    const disks = onDifferentDisks(distinct.map(({ index, path }) => search.disks.regionOf(index, path))).length;
    if (search.across && disks < 2) continue;
    const by = basisOf(distinct);
    countSet(summary, by, distinct.length - 1, size);
    const files = distinct.map(({ index, path, hash }) => ({ index, path, hash, location: locationOf(index) }));
    yield [{ set: summary.sets, size, by, disks, files, unconfirmed: by !== 'hash' || undefined }];
  }
}

async function* folderSets(search: Search, { paths, signal }: OperationContext): AsyncGenerator<FolderSet[]> {
  const { catalogs, disks, wanted, summary, locationOf } = search;
  const areOnTwoDisks = (a: FolderPlace, b: FolderPlace): boolean =>
    !mayShareDisk(disks.regionOf(a.index, a.path), disks.regionOf(b.index, b.path));
  const options = {
    fileNumbersOf: (names: Duplicate[]) => fileNumbersOf(names, disks),
    isSizeWanted: wanted && ((size: number) => wanted({ path: '', type: 'file', size })),
    areOnTwoDisks: search.across ? areOnTwoDisks : undefined,
    scratch: paths.data,
    signal,
  };
  for await (const { relation, size, files, by, folders: places } of duplicateFolders(catalogs, options)) {
    countSet(summary, by, places.length - 1, size);
    const folders = places.map((place) => ({ ...place, location: locationOf(place.index) }));
    const unconfirmed = by !== 'hash' || undefined;
    yield [{ set: summary.sets, relation, size, fileCount: files, by, folders, unconfirmed }];
  }
}

function countSet(summary: DupesSummary, by: Basis, extraCopies: number, size: number): void {
  summary.sets++;
  summary.matched[by]++;
  summary.extraCopies += extraCopies;
  summary.extraSize += extraCopies * size;
}
