import { AlcoveError } from '../../base/error.ts';
import { labelOf } from '../../base/resource-ref.ts';
import type { Rehash } from '../../reconciler/part.ts';
import { titleOf } from '../../reports/browse/index-path.ts';
import { openEach } from '../../reports/browse/tree.ts';
import { pickCatalogPaths, storedIndexes } from '../operands.ts';
import type { OperationContext } from '../operation.ts';

/** Turns the arguments of `update --rehash` into the catalogs to scan, and the files to read again in each. */
export async function rehashScope(
  texts: string[],
  context: OperationContext,
): Promise<{ selectors: string[]; rehash: Rehash[] }> {
  if (texts.length === 0) throw new AlcoveError('usage', '--rehash needs a catalog: NAME or NAME:PATH');
  const byName = new Map<string, Rehash>();
  for await (const tree of openEach(pickCatalogPaths(storedIndexes(context), texts), context.signal)) {
    const { name } = tree.index;
    if (tree.top.member)
      throw new AlcoveError('usage', `${titleOf(tree)} lies in an archive, which is hashed as a whole`);
    if (!tree.scan?.hash) context.emit({ type: 'warning', text: `${name} has no hashes: give it \`hash: sha256\`` });
    const rehash = byName.get(name) ?? { name, paths: [], matched: [] };
    byName.set(name, rehash);
    (tree.byWildcard ? rehash.matched : rehash.paths).push(tree.path);
  }
  const rehash = [...byName.values()];
  return { selectors: rehash.map(({ name }) => labelOf({ kind: 'Catalog', name })), rehash };
}
