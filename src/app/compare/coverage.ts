import { join } from 'node:path';
import { AlcoveError } from '../../base/error.ts';
import { readMountTable } from '../../base/mount-table.ts';
import type { DiskOccupant } from '../../indexers/compare/disk-map.ts';
import { folderSide } from '../../indexers/compare/folder-side.ts';
import { bindingAt } from '../../indexers/disks/locate.ts';
import type { IndexPath } from '../../reports/browse/index-path.ts';
import { entriesOf, openEach } from '../../reports/browse/tree.ts';
import { coverageOf, type FileCoverage } from '../../reports/compare/coverage.ts';
import { type Basis, type FileIdentity, identityOf } from '../../reports/compare/match.ts';
import { SizeTable } from '../../reports/compare/size-table.ts';
import type { Entry } from '../../store/snapshot/entry.ts';
import { inBatches } from '../in-batches.ts';
import { FLAG, inputSchema, integerFrom, TEXT_LIST } from '../input.ts';
import { isLocal, pickCatalogPaths, pickOperand, requireCatalog, storedIndexes } from '../operands.ts';
import { defineOperation, type Findings } from '../operation.ts';
import { mapDisks } from './disks.ts';
import { ReadProgress } from './read-progress.ts';

/** A file that has too few copies. */
export interface FileAtRisk {
  path: string;
  size: number;
  /** How many disks have it, its own among them. */
  copies: number;
  /** The other catalogs that have it. */
  in: string[];
  by?: Basis;
}

export interface CoverageSummary {
  files: number;
  tooFew: number;
  tooFewSize: number;
  matched: Record<Basis, number>;
  unreadable: number;
}

export interface CoverageResult {
  findings: Findings<'files', FileAtRisk, CoverageSummary>;
  copiesWanted: number;
  /** A file's `path` as a user would name it: absolute, or `NAME:PATH`. */
  locationOf: (path: string) => string;
}

/** The folder or the catalog whose files are checked. */
interface Subject extends DiskOccupant {
  files: AsyncIterable<FileIdentity[]>;
  locationOf: (path: string) => string;
}

/** Lists the files of a folder or a catalog that are on too few disks. */
export const coverage = defineOperation({
  name: 'coverage',
  access: 'read',
  input: inputSchema([1, 1], { copies: integerFrom(1), in: TEXT_LIST, archives: FLAG, quick: FLAG, ignore: TEXT_LIST }),
  run(input, context): CoverageResult {
    const { signal } = context;
    const [text] = input.args as [string];
    const copiesWanted = input.copies ?? 2;
    if (copiesWanted === 1) {
      throw new AlcoveError('usage', 'every file has one copy: itself', { remedy: 'For one backup, use --copies 2.' });
    }
    const indexes = storedIndexes(context);
    const operand = pickOperand(indexes, text, context);
    const catalogs = pickCatalogPaths(indexes, input.in ?? []);
    const withHashes = input.quick ? [] : catalogs.filter(({ index }) => index.scans[0]?.hash);
    const progress = new ReadProgress(context, text);
    const subject = isLocal(operand)
      ? folderSubject(operand.realPath, input.ignore ?? [], withHashes, progress, signal)
      : catalogSubject(operand, signal);
    const disks = mapDisks(context, catalogs, subject);
    const onOtherDisks = catalogs.filter(({ index }) => disks.diskOf(index.name) !== disks.diskOf(subject.name));
    const summary = { files: 0, tooFew: 0, tooFewSize: 0, matched: { hash: 0, 'name and size': 0 }, unreadable: 0 };

    async function* filesAtRisk(): AsyncGenerator<FileAtRisk> {
      const options = { archives: input.archives ?? false, scratch: context.paths.data, signal };
      try {
        for await (const { path, size, foundIn } of coverageOf(subject.files, onOtherDisks, options)) {
          signal.throwIfAborted();
          summary.files++;
          const by = weakestBasis(foundIn);
          if (by) summary.matched[by]++;
          const names = [...new Set(foundIn.map(({ indexPath }) => indexPath.index.name))].sort();
          const copies = 1 + new Set(names.map((name) => disks.diskOf(name))).size;
          if (copies >= copiesWanted) continue;
          summary.tooFew++;
          summary.tooFewSize += size;
          yield { path, size, copies, in: names, by };
        }
        summary.unreadable = progress.unreadable;
      } finally {
        progress.end();
      }
    }
    return {
      findings: { key: 'files', batches: inBatches(filesAtRisk()), summary },
      copiesWanted,
      locationOf: subject.locationOf,
    };
  },
  publish: ({ findings }) => findings,
});

function weakestBasis(foundIn: FileCoverage['foundIn']): Basis | undefined {
  if (foundIn.length === 0) return undefined;
  return foundIn.every(({ by }) => by === 'hash') ? 'hash' : 'name and size';
}

/** An empty file has no contents to lose. */
function hasContents({ type, size = 0 }: Entry): boolean {
  return type === 'file' && size > 0;
}

function catalogSubject(indexPath: IndexPath, signal: AbortSignal): Subject {
  requireCatalog(indexPath);
  const { name, scans } = indexPath.index;
  async function* files(): AsyncGenerator<FileIdentity[]> {
    for await (const tree of openEach([indexPath], signal)) {
      for await (const batch of entriesOf(tree)) yield batch.filter(hasContents).map(identityOf);
    }
  }
  return { name, binding: scans[0]?.binding, files: files(), locationOf: (path) => `${name}:${path}` };
}

/** A file is read only if one of `withHashes` has a hash for a file of its size. */
function folderSubject(
  folder: string,
  ignore: string[],
  withHashes: IndexPath[],
  progress: ReadProgress,
  signal: AbortSignal,
): Subject {
  async function* files(): AsyncGenerator<FileIdentity[]> {
    const sizes = await SizeTable.of(withHashes, false, signal);
    const { entries, hashOf } = folderSide(folder, ignore, progress);
    const identify = (entry: Entry): FileIdentity => {
      const { path, size = 0 } = entry;
      return { path, size, hashes: sizes.algorithms(size).flatMap((algorithm) => hashOf(entry, algorithm) ?? []) };
    };
    for await (const batch of entries) yield batch.filter(hasContents).map(identify);
  }
  const binding = bindingAt(folder, readMountTable());
  return { name: folder, binding, files: files(), locationOf: (path) => join(folder, path) };
}
