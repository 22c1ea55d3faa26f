// Counts the copies of each file that `coverage` checks.
import { countCopies, packName, unpackName } from '../../indexers/compare/count-copies.ts';
import type { DiskMap, Region } from '../../indexers/compare/disk-map.ts';
import type { IndexPath } from '../../reports/browse/index-path.ts';
import { coverageOf, type FileCoverage, type WantedFile } from '../../reports/compare/coverage.ts';
import type { Doubt } from '../../reports/compare/doubt.ts';
import type { Basis } from '../../reports/compare/match.ts';
import type { Entry } from '../../store/snapshot/entry.ts';
import { inBatches } from '../in-batches.ts';
import type { OperationContext } from '../operation.ts';
import type { Subject } from './coverage-subjects.ts';
import type { ReadProgress } from './read-progress.ts';

/** What a `path` counts from: the catalog `index`, or the folder `root` of this machine. */
export interface Origin {
  index?: string;
  root?: string;
  /** Where the catalog's disk is kept, if it is not connected. */
  location?: string;
}

/** A file that has too few copies. */
export interface FileAtRisk extends Origin {
  path: string;
  size: number;
  /** How many disks have it. Its own is among them, unless that is left out or the file is rotted or unseen. */
  copies: number;
  /** The other catalogs that have it. */
  in: string[];
  by?: Basis;
  /** No hash confirms one of the copies. */
  unconfirmed?: true;
  /** What is wrong with the file itself. */
  state?: Doubt;
  /** Where the disks of `in` are kept, for those that are not connected. */
  locations?: Record<string, string>;
}

export interface CoverageSummary {
  files: number;
  tooFew: number;
  tooFewSize: number;
  matched: Record<Basis, number>;
  /** How many of the places to check could not be read: now, or by their scan. */
  unreadable: number;
}

/** One folder that is checked. A wildcard makes several of one subject. */
export interface Place {
  origin: Origin;
  top: string;
}

export interface CheckedFile {
  place: Place;
  path: string;
  size: number;
  /** Undefined if it has enough copies. */
  risk?: FileAtRisk;
}

interface Check {
  subjects: Subject[];
  /** Where to look for copies. */
  catalogs: IndexPath[];
  disks: DiskMap;
  isLost: (region: Region) => boolean;
  copiesWanted: number;
  archives: boolean;
  summary: CoverageSummary;
  progress: ReadProgress;
  locationOf: (catalog: string) => string | undefined;
}

export async function* checkedFiles(check: Check, { paths, signal }: OperationContext): AsyncGenerator<CheckedFile[]> {
  const { disks, summary, progress } = check;
  const places: Place[] = [];
  const noteOf = (name: string, entry: Entry): string => packName(disks.regionOf(name, entry.path), entry);

  // A file's note has its place's number, its packed name and the doubt about it. `judge` reads it.
  async function* wantedFiles(): AsyncGenerator<WantedFile[]> {
    for (const { name, isLocal: isFolder, batches } of check.subjects) {
      const origin = isFolder ? { root: name } : { index: name, location: check.locationOf(name) };
      for await (const { top, files } of batches) {
        if (places.at(-1)?.origin !== origin || places.at(-1)?.top !== top) places.push({ origin, top });
        yield files.map(({ entry, hashes, doubt = '' }) => {
          const note = `${places.length - 1} ${noteOf(name, entry)} ${doubt}`;
          return { path: entry.path, size: entry.size ?? 0, hashes, note };
        });
      }
    }
  }

  try {
    const options = { archives: check.archives, noteOf, scratch: paths.data, signal };
    for await (const batch of inBatches(coverageOf(wantedFiles(), check.catalogs, options))) {
      signal.throwIfAborted();
      yield batch.map((file) => judge(file, places, check));
    }
    summary.unreadable += progress.unreadable;
  } finally {
    progress.end();
  }
}

function judge({ path, size, note, foundIn }: FileCoverage, places: Place[], check: Check): CheckedFile {
  const { disks, isLost, summary } = check;
  const [placeNumber, packed = '', doubt] = note.split(' ');
  const place = places[Number(placeNumber)]!;
  const state = (doubt || undefined) as Doubt | undefined;
  const own = unpackName(packed, disks);
  // A guessed hash may be another file's, whose copies are no copies of this one.
  const found = state === 'unconfirmed' ? [] : foundIn.map(({ note, by }) => ({ ...unpackName(note, disks), by }));
  const ownCounts = state !== 'rotted' && state !== 'unseen' && !isLost(own.region);
  const { disks: copies, elsewhere } = countCopies(
    own,
    ownCounts,
    found.filter(({ region }) => !isLost(region)),
  );
  const by = weakestBasis(elsewhere);
  summary.files++;
  if (by) summary.matched[by]++;
  if (copies >= check.copiesWanted) return { place, path, size };

  summary.tooFew++;
  summary.tooFewSize += size;
  const names = elsewhere.length === 0 ? [] : [...new Set(elsewhere.map(({ region }) => region.name))].sort();
  const { index, root, location } = place.origin;
  const unconfirmed = by === 'name and size' || undefined;
  const locations = locationsOf(names, check);
  const risk = { path, size, copies, in: names, by, index, root, location, unconfirmed, state, locations };
  return { place, path, size, risk };
}

/** For each catalog the best of its copies counts, and of the catalogs the weakest. */
function weakestBasis(copies: { region: Region; by: Basis }[]): Basis | undefined {
  if (copies.length === 0) return undefined;
  const hasHashMatch = (region: Region): boolean => copies.some((copy) => copy.region === region && copy.by === 'hash');
  return copies.every(({ region, by }) => by === 'hash' || hasHashMatch(region)) ? 'hash' : 'name and size';
}

function locationsOf(names: string[], { locationOf }: Check): Record<string, string> | undefined {
  const pairs = names.flatMap((name) => {
    const location = locationOf(name);
    return location === undefined ? [] : [[name, location] as const];
  });
  return pairs.length > 0 ? Object.fromEntries(pairs) : undefined;
}
