import fs from 'node:fs';
import { fsPath } from '../../base/bytes.ts';
import { AlcoveError } from '../../base/error.ts';
import { resolvePath } from '../../base/paths.ts';
import { type Finding, verifyTree } from '../../indexers/compare/verify.ts';
import { locateCatalog } from '../../indexers/disks/locate.ts';
import { pickTarget } from '../../reports/browse/index-path.ts';
import { openTree } from '../../reports/browse/tree.ts';
import type { StoredIndex } from '../../store/indexes.ts';
import { type Context, defineCommand } from '../command.ts';
import { catalogTargets, storedIndexes } from '../../app/operands.ts';
import { formatOf, REPORT_OPTIONS } from '../reports/options.ts';
import { reportPrinter } from '../reports/report-printer.ts';
import { basisText, tallyText } from '../reports/tally.ts';

export default defineCommand({
  summary: "Check a disk's files against its catalog",
  usage: 'NAME[:PATH]',
  arity: [1, 1],
  description:
    'Reads every file and lists each that is rotted (other contents, but the same size and time), edited, missing or unreadable. ' +
    'Exits 1 if there is any, and 2 if the disk could not be checked. Without hashes, only sizes and times are checked.',
  examples: ['alcove verify backup', 'alcove verify backup:photos', 'alcove verify backup --source /media/clone'],
  completes: 'indexes',
  errorExit: 2,
  options: {
    source: { value: 'PATH', help: "check this folder, such as a copy, in place of the catalog's own disk" },
    ...REPORT_OPTIONS,
  },
  async run(args, options, context) {
    const { terminal } = context;
    const catalogs = catalogTargets(storedIndexes(context), args).map(({ index }) => index);
    const tree = await openTree(pickTarget(catalogs, args[0]!));
    const { name } = tree.index;
    try {
      if (tree.top.member) throw new AlcoveError('usage', `${args[0]} lies in an archive, which is checked as a whole`);
      const root = rootOf(tree.index, options.source, context);
      if (!tree.scan?.hash) terminal.warn(`${name} has no hashes, so rot can't be seen: give it \`hash: sha256\``);
      const printer = await reportPrinter<Finding>(formatOf(options), terminal, {
        key: 'files',
        columns: ['state', 'path', 'by', 'cause'],
        lines: ({ state, path, cause }) => [
          `${terminal.paint(state === 'edited' ? 'yellow' : 'red', state.padEnd(10))}  ${terminal.show(`${name}:${path}`)}${cause ? `  (${terminal.show(cause)})` : ''}`,
        ],
      });
      const counts = { ok: 0, rotted: 0, edited: 0, missing: 0, unreadable: 0 };
      const checked = { hash: 0, 'name and size': 0 };
      for await (const finding of verifyTree(tree, root, (progress) => terminal.progress(name, progress))) {
        counts[finding.state]++;
        checked[finding.by]++;
        if (finding.state === 'ok') continue;
        printer.print(finding);
        terminal.flush();
      }
      printer.end({ ...counts, checked }, `${tallyText(counts) || 'No files'}${basisText('checked', checked)}.`);
      return counts.ok === checked.hash + checked['name and size'] ? 0 : 1;
    } finally {
      terminal.progress(name, undefined);
      await tree.snapshot.close();
    }
  },
});

function rootOf(index: StoredIndex, source: string | undefined, { paths }: Context): string {
  const root = source === undefined ? locateCatalog(index) : resolvePath(source, '.', paths.home);
  if (root === undefined) {
    const cause = index.scans[0]?.binding ? 'is not connected' : 'is not known, since the catalog was imported';
    throw new AlcoveError('not-found', `the disk of ${index.name} ${cause}`, {
      remedy: 'Mount it, or name its folder with --source PATH.',
    });
  }
  if (!fs.statSync(fsPath(root)).isDirectory()) throw new AlcoveError('usage', `${root} is not a folder`);
  return root;
}
