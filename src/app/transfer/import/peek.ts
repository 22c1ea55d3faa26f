import { AlcoveError } from '../../../base/error.ts';
import { counted } from '../../../base/quantities.ts';
import { findPeekStore, readPeekStore } from '../../../formats/peek/store.ts';
import { type FacetRecord, parseKey } from '../../../store/facets/keys.ts';
import { putRecords } from '../../../store/facets/write.ts';
import { readInventory } from '../../../store/inventory.ts';
import type { OperationContext } from '../../operation.ts';
import { runRequest } from '../../reconcile/run-request.ts';
import { alreadyImported, type ImportedItem, type ImportRequest } from './importer.ts';

/** Peek stores this key by mistake when a program lists the folder that confirms a new favourite. */
const JUNK_KEY = /^has\/[^/]+\/\[[ X]\] Favorite\/Updated!$/;

const RECORD_NOUNS = { fav: 'favourite', rec: 'recent play', has: 'facet record', other: 'record' };

export async function* importPeek(request: ImportRequest, context: OperationContext): AsyncGenerator<ImportedItem> {
  const { paths, signal } = context;
  const { path = `${paths.misterRoot}/media/fat/peek/data`, destination } = request;
  const warn = (text: string): void => context.emit({ type: 'warning', text });
  const file = findPeekStore(path);
  if (!file) {
    throw new AlcoveError('not-found', `there is no store of Peek's at ${path}`, {
      remedy: 'Name its data.mdb, or the folder that holds it: `alcove import peek PATH`.',
    });
  }
  const all = readPeekStore(file).map(({ key, value }): FacetRecord => [key, value]);
  const wanted = all.filter(([key]) => !JUNK_KEY.test(key));
  for (const [collection, records] of byCollection(wanted)) {
    signal.throwIfAborted();
    const subject = collection || 'other keys';
    const isNew = await putRecords(paths, records);
    yield isNew ? { isNew, subject, detail: countsText(records) } : alreadyImported(subject);
  }
  if (all.length === 0) warn(`${file} holds no records`);
  const junk = all.length - wanted.length;
  if (junk > 0) warn(`left out ${counted(junk, 'record')} that Peek wrote by mistake, under "Favorite/Updated!"`);

  const resources = [...destination.resources, ...readInventory(paths).resources];
  const hasCore = resources.some(({ kind }) => kind === 'MisterCore');
  if (!hasCore) destination.declare({ kind: 'MisterCore', name: 'cores' }, { core: '*' });
  await runRequest(context, { goal: 'follow' });
}

function byCollection(records: FacetRecord[]): Map<string, FacetRecord[]> {
  const groups = new Map<string, FacetRecord[]>();
  for (const record of records) {
    const { collection } = parseKey(record[0]);
    const group = groups.get(collection) ?? [];
    group.push(record);
    groups.set(collection, group);
  }
  return groups;
}

function countsText(records: FacetRecord[]): string {
  const sorts = records.map(([key]) => parseKey(key).sort);
  const parts: string[] = [];
  for (const [sort, noun] of Object.entries(RECORD_NOUNS)) {
    const count = sorts.filter((each) => each === sort).length;
    if (count > 0) parts.push(counted(count, noun));
  }
  return parts.join(', ');
}
