import { AlcoveError } from '../../base/error.ts';
import { sameResource } from '../../base/resource-ref.ts';
import { folderSide } from '../../indexers/compare/folder-side.ts';
import { earlierScan, type IndexPath } from '../../reports/browse/index-path.ts';
import { openTree, type OpenTree } from '../../reports/browse/tree.ts';
import { differences, type Side, sideOf } from '../../reports/compare/diff.ts';
import { readInventory } from '../../store/inventory.ts';
import { wholeNumber } from '../arguments.ts';
import { type Context, defineCommand } from '../command.ts';
import { printDifferences } from '../reports/diff-report.ts';
import { type Local, operandOf, storedIndexes } from '../../app/operands.ts';
import { formatOf, REPORT_OPTIONS } from '../reports/options.ts';
import { showReading } from '../reports/reading.ts';

export default defineCommand({
  summary: 'Compare a catalog with its previous scan, another catalog or a folder',
  usage: 'A [B]',
  arity: [1, 2],
  description:
    'A and B are each NAME[:PATH] or a folder. Lists what B adds (+), lacks (-) and has changed (~). With A alone, ' +
    'it lists what the last scan changed. Files are compared by hash where both have one of the same sort, else by size and time.',
  examples: ['alcove diff backup', 'alcove diff backup offsite', 'alcove diff backup:photos ~/Pictures'],
  completes: 'indexes',
  errorExit: 2,
  options: {
    back: { value: 'N', help: 'take A as it was N scans ago (default: 1 with A alone, else 0)' },
    archives: { short: 'a', help: 'compare the members of archives too' },
    'size-only': { help: 'without hashes, take files of one size for the same whatever their times' },
    metadata: { help: 'also list changes of mode and time alone' },
    hash: { help: "read all of a folder's files, not just those whose time has changed" },
    ignore: { value: 'PATTERN', multiple: true, help: "leave this out of a folder, beside the catalog's own `ignore`" },
    'exit-code': { help: 'exit 1 if anything differs' },
    ...REPORT_OPTIONS,
  },
  async run(args, options, context) {
    const indexes = storedIndexes(context);
    const [a, b = a] = args.map((text) => operandOf(indexes, text, context)) as [
      IndexPath | Local,
      (IndexPath | Local)?,
    ];
    const back = options.back === undefined ? 2 - args.length : wholeNumber('--back', options.back);
    if (back > 0 && 'real' in a) {
      throw new AlcoveError('usage', `${args[0]} is a folder, which has no earlier scan`, {
        remedy: 'Name two things to compare.',
      });
    }
    const ignore = [a, b].flatMap((operand) => ignoredBy(operand, context)).concat(options.ignore);
    const reading = showReading(context.terminal, 'diff');
    const trees: OpenTree[] = [];
    const open = async (operand: IndexPath | Local): Promise<Side> => {
      if ('real' in operand) return folderSide(operand.real, ignore, reading, [a, b].flatMap(mountsIn));
      trees.push(await openTree(operand));
      return sideOf(trees.at(-1)!, options.archives);
    };
    try {
      const before = await open(back > 0 && 'index' in a ? { ...a, scan: earlierScan(a.index, back) } : a);
      const found = differences(before, await open(b), {
        sizeOnly: options['size-only'],
        metadata: options.metadata,
        hashAll: options.hash,
        exactTimes: a === b,
      });
      const differs = await printDifferences(found, formatOf(options), context.terminal);
      return options['exit-code'] && (differs || reading.unreadable > 0) ? 1 : 0;
    } finally {
      reading.end();
      for (const { snapshot } of trees) await snapshot.close();
    }
  },
});

/** What an index never recorded is not new. Patterns with a slash count from its root, so they fit only the whole of it. */
function ignoredBy(operand: IndexPath | Local, { paths }: Context): string[] {
  if ('real' in operand) return [];
  const declared = readInventory(paths).resources.find((resource) => sameResource(resource, operand.index));
  const { ignore = [] } = (declared?.spec ?? {}) as { ignore?: string[] };
  return ignore.filter((pattern) => operand.path === '' || !/\/./.test(pattern.replace(/^!?\*\*\//, '')));
}

/** Where a catalog's scan met other file systems, from the place that is compared. */
function mountsIn(operand: IndexPath | Local): string[] {
  if ('real' in operand) return [];
  const prefix = operand.path && `${operand.path}/`;
  const { mounts = [] } = operand.index.scans[0] ?? {};
  return mounts.filter((path) => path.startsWith(prefix)).map((path) => path.slice(prefix.length));
}
