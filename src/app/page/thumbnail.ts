import fs from 'node:fs';
import { AlcoveError, unlessMissing } from '../../base/error.ts';
import type { Paths } from '../../base/paths.ts';
import { indexFolder } from '../../store/indexes.ts';
import type { Entry } from '../../store/snapshot/entry.ts';
import { isWholeWebp, THUMBNAIL_TYPE, thumbnailFile, thumbnailFolder, thumbnailKey } from '../../store/thumbnails.ts';

/** A catalog's thumbnail, by the key that `search` gave. It is one small read in the store, so it needs no runner. */
export function readThumbnail(
  paths: Paths,
  catalog: string,
  key: string,
): { type: string; picture: Buffer<ArrayBuffer> } {
  if (!/^[\da-f]{8,64}$/.test(key)) throw new AlcoveError('usage', 'that is not the key of a thumbnail');
  const file = thumbnailFile(indexFolder(paths, { kind: 'Catalog', name: catalog }), key);
  const picture = unlessMissing(() => fs.readFileSync(file));
  if (!picture || !isWholeWebp(picture, picture.length))
    throw new AlcoveError('not-found', 'there is no such thumbnail');
  return { type: THUMBNAIL_TYPE, picture };
}

/** Gives a function that finds the key of an entry's thumbnail in this index, if it has one. */
export function thumbnailKeys(folder: string): (entry: Entry) => string | undefined {
  if (!fs.existsSync(thumbnailFolder(folder))) return () => undefined;
  return (entry) => {
    if (entry.type !== 'file') return undefined;
    const key = thumbnailKey(entry);
    return fs.existsSync(thumbnailFile(folder, key)) ? key : undefined;
  };
}
