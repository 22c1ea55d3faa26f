import { AlcoveError } from '../../base/error.ts';
import { hashFile } from '../../indexers/hash/hash-file.ts';
import type { IndexPath } from '../../reports/browse/index-path.ts';
import { openTree } from '../../reports/browse/tree.ts';
import { type Basis, copiesOf, type FileIdentity, identityOf } from '../../reports/compare/match.ts';
import { SizeTable } from '../../reports/compare/size-table.ts';
import { FLAG, inputSchema, TEXT_LIST } from '../input.ts';
import { isLocal, type LocalPath, pickCatalogPaths, pickOperand, requireCatalog, storedIndexes } from '../operands.ts';
import { defineOperation, type Findings, type OperationContext } from '../operation.ts';
import { ReadProgress } from './read-progress.ts';

export interface FoundCopy {
  index: string;
  path: string;
  by: Basis;
}

export interface WhereSummary {
  copies: number;
  /** The names of the catalogs that have a copy. */
  catalogs: string[];
  matched: Record<Basis, number>;
}

export interface WhereResult {
  findings: Findings<'copies', FoundCopy, WhereSummary>;
  catalogsSearched: number;
  /** Whether the file had a hash to go by. */
  hashed: boolean;
}

/** Lists the copies that catalogs have of one file. */
export const where = defineOperation({
  name: 'where',
  access: 'read',
  input: inputSchema([1, 1], { in: TEXT_LIST, quick: FLAG }),
  async run(input, context): Promise<WhereResult> {
    const [text] = input.args as [string];
    const indexes = storedIndexes(context);
    const operand = pickOperand(indexes, text, context);
    const catalogs = pickCatalogPaths(indexes, input.in ?? []);
    const file = isLocal(operand)
      ? await identifyLocalFile(operand, input.quick ? [] : catalogs, context)
      : await identifyRecordedFile(operand);
    const ownIndex = isLocal(operand) ? undefined : operand.index;
    const summary: WhereSummary = { copies: 0, catalogs: [], matched: { hash: 0, 'name and size': 0 } };

    async function* batches(): AsyncGenerator<FoundCopy[]> {
      for await (const { index, path, by } of copiesOf(file, catalogs, context.signal)) {
        context.signal.throwIfAborted();
        if (index === ownIndex && path === file.path) continue;
        summary.copies++;
        summary.matched[by]++;
        if (!summary.catalogs.includes(index.name)) summary.catalogs.push(index.name);
        yield [{ index: index.name, path, by }];
      }
    }
    return {
      findings: { key: 'copies', batches: batches(), summary },
      catalogsSearched: catalogs.length,
      hashed: file.hashes.length > 0,
    };
  },
  publish: ({ findings }) => findings,
});

/** The file is read only if one of the catalogs has a hash for a file of its size. */
async function identifyLocalFile(
  { realPath, stats }: LocalPath,
  catalogs: IndexPath[],
  context: OperationContext,
): Promise<FileIdentity> {
  if (!stats.isFile()) throw notAFile(realPath);
  const withHashes = catalogs.filter(({ index }) => index.scans[0]?.hash);
  const sizes = await SizeTable.of(withHashes, false, context.signal);
  const algorithms = sizes.algorithms(stats.size);
  const progress = new ReadProgress(context, realPath, stats.size * algorithms.length);
  try {
    const hashes = algorithms.map((algorithm) => hashFile(realPath, algorithm, (count) => progress.onBytes(count)));
    return { path: realPath, size: stats.size, hashes };
  } finally {
    progress.end();
  }
}

async function identifyRecordedFile(indexPath: IndexPath): Promise<FileIdentity> {
  requireCatalog(indexPath);
  const { snapshot, top } = await openTree(indexPath);
  await snapshot.close();
  if (top.type !== 'file') throw notAFile(`${indexPath.index.name}:${top.path}`);
  return identityOf(top);
}

function notAFile(path: string): AlcoveError {
  return new AlcoveError('usage', `${path} is not a regular file`, { remedy: 'For a folder, use `alcove coverage`.' });
}
