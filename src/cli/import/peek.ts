import { AlcoveError } from '../../base/error.ts';
import { counted } from '../../base/quantities.ts';
import { findPeekStore, readPeekStore } from '../../formats/peek/store.ts';
import { reconcile } from '../../reconciler/reconcile.ts';
import { type FacetRecord, parseKey } from '../../store/facets/keys.ts';
import { putRecords } from '../../store/facets/write.ts';
import { readInventory } from '../../store/inventory.ts';
import type { Context } from '../command.ts';
import type { ImportRequest } from './destination.ts';

/** What Peek stores when a program lists the folder that confirms a new favourite. */
const JUNK = /^has\/[^/]+\/\[[ X]\] Favorite\/Updated!$/;

export async function importPeek({ path, destination }: ImportRequest, { paths, terminal }: Context): Promise<void> {
  const place = path ?? `${paths.misterRoot}/media/fat/peek/data`;
  const file = findPeekStore(place);
  if (!file) {
    throw new AlcoveError('not-found', `there is no store of Peek's at ${place}`, {
      remedy: 'Name its data.mdb, or the folder that holds it: `alcove import peek PATH`.',
    });
  }
  const all = readPeekStore(file).map(({ key, value }): FacetRecord => [key, value]);
  const byCollection = new Map<string, FacetRecord[]>();
  let dropped = 0;
  for (const record of all) {
    const { collection } = parseKey(record[0]);
    if (JUNK.test(record[0])) dropped++;
    else if (byCollection.has(collection)) byCollection.get(collection)!.push(record);
    else byCollection.set(collection, [record]);
  }
  for (const [collection, records] of byCollection) {
    const isNew = await putRecords(paths, records);
    destination.tell(isNew, collection || 'other keys', isNew ? summaryOf(records) : 'already imported');
  }
  if (all.length === 0) terminal.warn(`${file} holds no records`);
  if (dropped > 0)
    terminal.warn(`left out ${counted(dropped, 'record')} that Peek wrote by mistake, under "Favorite/Updated!"`);
  if (![...destination.resources, ...readInventory(paths).resources].some(({ kind }) => kind === 'MisterCore'))
    destination.declare({ kind: 'MisterCore', name: 'cores' }, { core: '*' });
  await reconcile(paths, { goal: 'follow' });
}

function summaryOf(records: FacetRecord[]): string {
  const nouns = { fav: 'favourite', rec: 'recent play', has: 'facet record', other: 'record' };
  const counts = { fav: 0, rec: 0, has: 0, other: 0 };
  for (const [key] of records) counts[parseKey(key).sort]++;
  const sorts = Object.keys(counts) as (keyof typeof counts)[];
  return sorts.flatMap((sort) => (counts[sort] > 0 ? counted(counts[sort], nouns[sort]) : [])).join(', ');
}
