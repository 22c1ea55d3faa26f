import fs from 'node:fs';
import { AlcoveError, unlessMissing } from '../../base/error.ts';
import type { Paths } from '../../base/paths.ts';
import { indexFolder } from '../../store/indexes.ts';
import { isWholeWebp, THUMBNAIL_TYPE, thumbnailFile } from '../../store/thumbnails.ts';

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
