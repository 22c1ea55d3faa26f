import { basisOf, duplicateSets } from '../../reports/compare/dupes.ts';
import type { Basis } from '../../reports/compare/match.ts';
import { sizeCondition } from '../../search/conditions.ts';
import { FLAG, inputSchema, TEXT, TEXT_LIST } from '../input.ts';
import { pickCatalogPaths, storedIndexes } from '../operands.ts';
import { defineOperation, type Findings } from '../operation.ts';
import { mapDisks } from './disks.ts';

export interface DuplicateSet {
  /** Counts from 1. */
  set: number;
  size: number;
  by: Basis;
  disks: number;
  files: { index: string; path: string; hash?: string }[];
}

export interface DupesSummary {
  sets: number;
  extraCopies: number;
  extraSize: number;
  matched: Record<Basis, number>;
}

/** Lists the sets of equal files in catalogs, the largest files first. */
export const dupes = defineOperation({
  name: 'dupes',
  access: 'read',
  input: inputSchema([0, Infinity], { in: TEXT_LIST, size: TEXT, across: FLAG, archives: FLAG }),
  run(input, context): Findings<'sets', DuplicateSet, DupesSummary> {
    const wanted = input.size === undefined ? undefined : sizeCondition(input.size);
    const catalogs = pickCatalogPaths(storedIndexes(context), [...input.args, ...(input.in ?? [])]);
    const diskMap = mapDisks(context, catalogs);
    const options = { wanted, archives: input.archives ?? false, scratch: context.paths.data, signal: context.signal };
    const summary = { sets: 0, extraCopies: 0, extraSize: 0, matched: { hash: 0, 'name and size': 0 } };

    async function* batches(): AsyncGenerator<DuplicateSet[]> {
      for await (const { size, copies } of duplicateSets(catalogs, options)) {
        context.signal.throwIfAborted();
        // Deleting the "duplicate" of a file that two catalogs have recorded would delete the only one.
        const distinct = new Map(copies.map((file) => [diskMap.fileOf(file.index, file.path), file]));
        const files = [...distinct.values()];
        const disks = new Set(files.map(({ index }) => diskMap.diskOf(index))).size;
        if (files.length < 2 || (input.across && disks < 2)) continue;
        const by = basisOf(files);
        summary.sets++;
        summary.matched[by]++;
        summary.extraCopies += files.length - 1;
        summary.extraSize += (files.length - 1) * size;
        yield [{ set: summary.sets, size, by, disks, files }];
      }
    }
    return { key: 'sets', batches: batches(), summary };
  },
  publish: (findings) => findings,
});
