import { AlcoveError } from '../../base/error.ts';
import { counted } from '../../base/quantities.ts';
import { hashFile } from '../../indexers/hash/hash-file.ts';
import type { IndexPath } from '../../reports/browse/index-path.ts';
import { openTree } from '../../reports/browse/tree.ts';
import { type Basis, type Sought, soughtFrom } from '../../reports/compare/match.ts';
import { SizeTable } from '../../reports/compare/size-table.ts';
import { holdingsOf } from '../../reports/compare/where.ts';
import { defineCommand } from '../command.ts';
import { catalogTargets, type Local, needCatalog, operandOf, storedIndexes } from '../../app/operands.ts';
import { formatOf, REPORT_OPTIONS } from '../reports/options.ts';
import { showReading } from '../reports/reading.ts';
import { reportPrinter } from '../reports/report-printer.ts';
import { basisText } from '../reports/tally.ts';
import type { Terminal } from '../terminal.ts';

export default defineCommand({
  summary: 'Tell which disks hold a file',
  usage: 'FILE',
  arity: [1, 1],
  description:
    'FILE is a file of this machine, or NAME:PATH. A copy is found by hash under any name; in an archive, or in a catalog ' +
    'without hashes, by name and size. Exits 1 if there is none, and 2 on an error.',
  examples: ['alcove where ~/Pictures/wedding.jpg', 'alcove where dvd-12:film.mkv --in tag:offsite'],
  errorExit: 2,
  options: {
    in: { value: 'NAME', multiple: true, help: 'look only in this catalog (default: all)' },
    quick: { help: 'go by name and size, without reading the file' },
    ...REPORT_OPTIONS,
  },
  async run([text], options, context) {
    const { terminal } = context;
    const indexes = storedIndexes(context);
    const operand = operandOf(indexes, text!, context);
    const targets = catalogTargets(indexes, options.in);
    const file = await ('real' in operand ? local(operand, options.quick ? [] : targets, terminal) : recorded(operand));
    const printer = await reportPrinter<{ index: string; path: string; by: Basis }>(formatOf(options), terminal, {
      key: 'copies',
      columns: ['index', 'path', 'by'],
      lines: ({ index, path, by }) => [terminal.show(`${index}:${path}`) + terminal.paint('dim', `  (by ${by})`)],
    });
    const matched = { hash: 0, 'name and size': 0 };
    const catalogs = new Set<string>();
    for await (const { target, entry, by } of holdingsOf(file, targets)) {
      if ('index' in operand && operand.index === target.index && entry.path === file.path) continue;
      matched[by]++;
      catalogs.add(target.index.name);
      printer.print({ index: target.index.name, path: entry.path, by });
    }
    const copies = matched.hash + matched['name and size'];
    const found = `${counted(copies, 'copy', 'copies')} in ${counted(catalogs.size, 'catalog')}${basisText('matched', matched)}.`;
    const none = `No copy in ${counted(targets.length, 'catalog')}, by ${file.hashes.length > 0 ? 'hash or ' : ''}name and size.`;
    printer.end({ copies, catalogs: [...catalogs], matched }, copies > 0 ? found : none);
    return copies > 0 ? 0 : 1;
  },
});

/** The file is read only if some catalog has a hash for a file of its size. */
async function local({ real, stats }: Local, targets: IndexPath[], terminal: Terminal): Promise<Sought> {
  if (!stats.isFile()) throw notAFile(real);
  const hashed = targets.filter(({ index }) => index.scans[0]?.hash);
  const algorithms = (await SizeTable.of(hashed, false)).algorithms(stats.size);
  const reading = showReading(terminal, real, stats.size * algorithms.length);
  const hashes = algorithms.map((algorithm) => hashFile(real, algorithm, (count) => reading.onBytes(count)));
  reading.end();
  return { path: real, size: stats.size, hashes };
}

async function recorded(target: IndexPath): Promise<Sought> {
  const { snapshot, top } = await openTree(needCatalog(target));
  await snapshot.close();
  if (top.type !== 'file') throw notAFile(`${target.index.name}:${top.path}`);
  return soughtFrom(top);
}

function notAFile(path: string): AlcoveError {
  return new AlcoveError('usage', `${path} is not a regular file`, { remedy: 'For a folder, use `alcove coverage`.' });
}
