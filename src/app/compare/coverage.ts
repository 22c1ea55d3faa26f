import { AlcoveError } from '../../base/error.ts';
import { isSurelyOneDisk } from '../../indexers/compare/count-copies.ts';
import type { Region } from '../../indexers/compare/disk-map.ts';
import { sharedRot } from '../../indexers/compare/shared-rot.ts';
import type { IndexPath } from '../../reports/browse/index-path.ts';
import { type RolledUpFolder, RollUp } from '../../reports/compare/roll-up.ts';
import type { StoredIndex } from '../../store/indexes.ts';
import { FLAG, inputSchema, integerFrom, TEXT_LIST } from '../input.ts';
import { locationFinder } from '../locations.ts';
import { isLocal, pickCatalogPaths, storedIndexes } from '../operands.ts';
import { defineOperation, type Findings } from '../operation.ts';
import { warnOfUnseen } from '../unseen.ts';
import {
  type CheckedFile,
  checkedFiles,
  type CoverageSummary,
  type FileAtRisk,
  type Origin,
  type Place,
} from './coverage-check.ts';
import { pickSubjects, subjectsOf } from './coverage-subjects.ts';
import { mapDisks } from './disks.ts';
import { ReadProgress } from './read-progress.ts';

export type { FileAtRisk, Origin };

export type FolderAtRisk = RolledUpFolder & Origin;

export type CoverageResult = { copiesWanted: number } & (
  | { of: 'files'; findings: Findings<'files', FileAtRisk, CoverageSummary> }
  | { of: 'folders'; findings: Findings<'folders', FolderAtRisk, CoverageSummary> }
);

/** Lists the files of folders or catalogs that are on too few disks. */
export const coverage = defineOperation({
  name: 'coverage',
  access: 'read',
  input: inputSchema([0, Infinity], {
    copies: integerFrom(1),
    in: TEXT_LIST,
    archives: FLAG,
    quick: FLAG,
    ignore: TEXT_LIST,
    folders: FLAG,
    without: TEXT_LIST,
  }),
  async run(input, context): Promise<CoverageResult> {
    const { copies: copiesWanted = 2, without = [], archives = false } = input;
    if (copiesWanted === 1 && without.length === 0) {
      throw new AlcoveError('usage', 'every file has one copy: itself', { remedy: 'For one backup, use --copies 2.' });
    }
    const indexes = storedIndexes(context);
    const withRot = await sharedRot(indexes, context.signal);
    const operands = pickSubjects(indexes, input.args, context).map((each) => (isLocal(each) ? each : withRot(each)));
    const catalogs = pickCatalogPaths(indexes, input.in ?? []).map(withRot);
    const lost = pickLost(indexes, without);
    const withHashes = input.quick ? [] : catalogs.filter(({ index }) => index.scans[0]?.hash);
    const progress = new ReadProgress(context, input.args.join(' '));
    const subjects = subjectsOf(operands, { ignore: input.ignore ?? [], withHashes, progress }, context.signal);
    const recorded = operands.flatMap((operand) => (isLocal(operand) ? [] : [operand]));
    const folders = subjects.filter((subject) => subject.isLocal);
    const disks = mapDisks(context, [...recorded, ...catalogs, ...lost], ...folders);

    const lostDisks = new Set(lost.flatMap(({ index }) => disks.regionOf(index.name, '').disks));
    const isLost = (region: Region): boolean => region.disks.some((disk) => lostDisks.has(disk));
    const ownRegions = subjects.flatMap(({ name }) => disks.regionsOf(name));
    const mayCount = (region: Region): boolean =>
      !isLost(region) && !ownRegions.every((own) => isSurelyOneDisk(own, region));
    const elsewhere = catalogs.filter(({ index }) => disks.regionsOf(index.name).some(mayCount));

    const unreadable = await warnOfUnseen(recorded, context);
    const isChecked = ({ index }: IndexPath): boolean => recorded.some((own) => own.index === index && own.path === '');
    await warnOfUnseen(
      elsewhere.filter((catalog) => !isChecked(catalog)),
      context,
    );
    const summary = { files: 0, tooFew: 0, tooFewSize: 0, matched: { hash: 0, 'name and size': 0 }, unreadable };
    const locationOf = locationFinder(indexes);
    const check = {
      subjects,
      catalogs: elsewhere,
      disks,
      isLost,
      copiesWanted,
      archives,
      summary,
      progress,
      locationOf,
    };
    const files = checkedFiles(check, context);
    return input.folders
      ? { of: 'folders', copiesWanted, findings: { key: 'folders', batches: foldersAtRisk(files), summary } }
      : { of: 'files', copiesWanted, findings: { key: 'files', batches: filesAtRisk(files), summary } };
  },
  publish: ({ findings }) => findings,
});

function pickLost(indexes: StoredIndex[], texts: string[]): IndexPath[] {
  const lost = texts.length > 0 ? pickCatalogPaths(indexes, texts) : [];
  if (lost.every(({ path }) => path === '')) return lost;
  throw new AlcoveError('usage', '--without takes a whole catalog, since a disk is lost as a whole');
}

async function* filesAtRisk(batches: AsyncIterable<CheckedFile[]>): AsyncGenerator<FileAtRisk[]> {
  for await (const batch of batches) yield batch.map(({ risk }) => risk).filter((risk) => risk !== undefined);
}

async function* foldersAtRisk(batches: AsyncIterable<CheckedFile[]>): AsyncGenerator<FolderAtRisk[]> {
  let current: { place: Place; rollUp: RollUp } | undefined;
  const withOrigin = (folders: RolledUpFolder[] = []): FolderAtRisk[] =>
    folders.map((folder) => ({ ...folder, ...current?.place.origin }));
  for await (const batch of batches) {
    for (const { place, path, size, risk } of batch) {
      if (current?.place !== place) {
        yield withOrigin(current?.rollUp.finish());
        current = { place, rollUp: new RollUp(place.top) };
      }
      const finished = current.rollUp.add(path, size, risk?.copies);
      if (finished.length > 0) yield withOrigin(finished);
    }
  }
  yield withOrigin(current?.rollUp.finish());
}
