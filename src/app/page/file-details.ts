import { type EntryRecord, entryRecord } from '../../formats/entry-record.ts';
import { locateCatalog } from '../../indexers/disks/locate.ts';
import type { Fields } from '../../store/fields/fields.ts';
import { openFields } from '../../store/fields/store.ts';
import type { IndexKind, StoredIndex } from '../../store/indexes.ts';
import type { Entry } from '../../store/snapshot/entry.ts';
import { inputSchema } from '../input.ts';
import { defineOperation } from '../operation.ts';
import { withEntry } from './exact-entry.ts';
import { thumbnailKeys } from './thumbnail.ts';

export interface FileDetails extends EntryRecord {
  kind: IndexKind;
  /** Always true for a database. */
  connected: boolean;
  /** Where the disk is kept. */
  location?: string;
  /** The key of its thumbnail. */
  thumbnail?: string;
  fields?: Fields;
}

/** Gives all that an index knows of one entry. The arguments are the index and the path. */
export const fileDetails = defineOperation({
  name: 'fileDetails',
  access: 'read',
  input: inputSchema([2, 2], {}),
  run: ({ args }, context): Promise<FileDetails> =>
    withEntry(args, context, ({ index, top }) => {
      const { kind, location, folder } = index;
      const connected = kind === 'Database' || locateCatalog(index) !== undefined;
      const thumbnail = thumbnailKeys(folder)(top);
      return { ...entryRecord(index, top), kind, connected, location, thumbnail, fields: fieldsOf(index, top) };
    }),
  publish: (details) => details,
});

function fieldsOf({ kind, folder }: StoredIndex, entry: Entry): Fields | undefined {
  const store = openFields(folder);
  try {
    // A database records no size or time by which to tell the file's version.
    return store?.get(entry.path, kind === 'Catalog' ? entry : undefined)?.fields;
  } finally {
    store?.close();
  }
}
