import { counted, formatSize } from '../../base/quantities.ts';
import { basisOf, duplicateSets } from '../../search/compare/dupes.ts';
import type { Basis } from '../../search/compare/match.ts';
import { defineCommand } from '../command.ts';
import { sizeCondition } from '../find/conditions.ts';
import { mapDisks } from '../reports/disks.ts';
import { catalogTargets, storedIndexes } from '../reports/operands.ts';
import { formatOf, REPORT_OPTIONS } from '../reports/options.ts';
import { reportPrinter } from '../reports/report-printer.ts';
import { basisText } from '../reports/tally.ts';

interface Listed {
  set: number;
  size: number;
  by: Basis;
  disks: number;
  files: { index: string; path: string; hash?: string }[];
}

export default defineCommand({
  summary: 'List the files that are there more than once',
  usage: '[NAME[:PATH]…]',
  arity: [0, Infinity],
  description:
    'Looks in every catalog, or in those named, and lists sets of equal files, the largest first. Each set says whether it ' +
    'matched by hash or, where there are no hashes of one sort, by name and size. Empty files are left out.',
  examples: ['alcove dupes', 'alcove dupes backup:photos --size +1M', "alcove dupes 'dvd-*' --across"],
  completes: 'indexes',
  options: {
    in: { value: 'NAME', multiple: true, help: 'the same as naming the catalog' },
    size: { value: 'SIZE', help: 'only files of at least (+1G) or at most (-10k) this size' },
    across: { help: 'only sets that span two disks or more' },
    archives: { short: 'a', help: 'count the members of archives too' },
    ...REPORT_OPTIONS,
  },
  async run(args, options, context) {
    const { terminal, places } = context;
    const wanted = options.size === undefined ? undefined : sizeCondition(options.size);
    const targets = catalogTargets(storedIndexes(context), [...args, ...options.in]);
    const diskMap = mapDisks(terminal, targets);
    const printer = await reportPrinter<Listed>(formatOf(options), terminal, {
      key: 'sets',
      columns: ['set', 'size', 'by', 'index', 'path', 'hash'],
      rows: ({ files, ...set }) => files.map((file) => ({ ...set, ...file })),
      lines: ({ size, by, disks, files }) => [
        terminal.paint('bold', `${formatSize(size)}, ${files.length} copies on ${counted(disks, 'disk')}, by ${by}`),
        ...files.map(({ index, path }) => `  ${terminal.show(`${index}:${path}`)}`),
      ],
    });
    const summary = { sets: 0, extraCopies: 0, extraSize: 0, matched: { hash: 0, 'name and size': 0 } };
    const sets = duplicateSets(targets, {
      wanted,
      archives: options.archives,
      scratch: places.data,
    });
    for await (const { size, copies } of sets) {
      const all = copies.map(({ target, path, hash }) => ({ index: target.index.name, path, hash }));
      // Deleting the "duplicate" of a file that two catalogs have recorded would delete the only one.
      const files = [...new Map(all.map((file) => [diskMap.fileOf(file.index, file.path), file])).values()];
      const disks = new Set(files.map(({ index }) => diskMap.diskOf(index))).size;
      if (files.length < 2 || (options.across && disks < 2)) continue;
      const by = basisOf(files);
      summary.matched[by]++;
      summary.extraCopies += files.length - 1;
      summary.extraSize += (files.length - 1) * size;
      printer.print({ set: ++summary.sets, size, by, disks, files });
    }
    const extra = `${counted(summary.extraCopies, 'extra copy', 'extra copies')} (${formatSize(summary.extraSize)})`;
    const found = summary.sets > 0 ? `${counted(summary.sets, 'set')} with ${extra}` : 'No duplicates';
    printer.end(summary, `${found}${basisText('matched', summary.matched)}.`);
  },
});
