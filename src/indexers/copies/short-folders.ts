// What falls short of a policy, as a short list of folders.
import { childOf } from '../../base/entry-path.ts';
import { type RolledUpFolder, RollUp } from '../../reports/compare/roll-up.ts';
import type { Census, CensusPlace } from './census.ts';
import { runsOfFiles } from './folders.ts';
import type { PolicyStatus, ShortFolder } from './policy.ts';
import type { Standing } from './standing.ts';

const MAX_FOLDERS = 200;

export function shortFolders(census: Census, standings: Standing[]): Pick<PolicyStatus, 'folders' | 'moreFolders'> {
  const largestOf = (all: ShortFolder[]): ShortFolder[] => all.sort((a, b) => b.size - a.size).slice(0, MAX_FOLDERS);
  let folders: ShortFolder[] = [];
  let count = 0;
  for (const place of census.places) {
    for (const { path, whole, tooFew, size, copies } of rolledUp(place, census, standings)) {
      folders.push({ index: place.index.name, path, whole, files: tooFew, size, copies });
      count++;
      if (folders.length >= 10 * MAX_FOLDERS) folders = largestOf(folders);
    }
  }
  folders = largestOf(folders);
  return { folders, moreFolders: count - folders.length };
}

function* rolledUp(place: CensusPlace, { sizes }: Census, standings: Standing[]): Generator<RolledUpFolder> {
  const rollUp = new RollUp(place.path);
  const isOneFile = place.top.path !== place.path;
  for (const { folder, start, end } of runsOfFiles(place.top)) {
    // The roll-up looks only at a file's folder, so any name will do.
    const path = isOneFile ? place.path : childOf(folder.path, 'file');
    for (let file = start; file < end; file++) {
      const { gap, copies } = standings[file]!.tally;
      const finished = rollUp.add(path, sizes.get(file), gap > 0 ? copies : undefined);
      if (finished.length > 0) yield* finished;
    }
  }
  yield* rollUp.finish();
}
