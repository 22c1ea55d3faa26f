import type { View } from '../../views/view.ts';
import { forEachListed } from '../paths.ts';
import { LISTED_TYPES } from './wire.ts';

/** A folder's names, and a type for each, as the addon takes them. */
export async function listFolder(
  view: View,
  path: string,
  log: (line: string) => void,
): Promise<[string[], Uint32Array[]]> {
  const names = ['.', '..'];
  const types = [LISTED_TYPES.dir, LISTED_TYPES.dir];
  await forEachListed(view, path, log, (shown, { type }) => {
    names.push(shown);
    types.push(LISTED_TYPES[type]);
  });
  return [names, types];
}
