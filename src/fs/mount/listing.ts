import type { ListedName, View } from '../views/view.ts';
import type { Addon, FuseRequest } from './addon.ts';
import { listedName } from './paths.ts';
import { LISTED_TYPES } from './wire.ts';

/** Of a folder that comes in batches, no more names than this stay in memory. */
const KEPT = 20_000;
/** The addon takes this many names at a time, as one text that both sides copy. */
const PIECE = 1000;

export interface Listed {
  /** What the reply must still carry: names, and a type for each. */
  reply: [string[], Uint32Array[]];
  /** The folder's names, or the first of them. */
  kept: ListedName[];
}

/** Lists a folder for the kernel. The patched addon takes each batch as it comes, which bounds our memory. */
export async function listFolder(
  addon: Addon,
  request: FuseRequest,
  view: View,
  path: string,
  log: (line: string) => void,
): Promise<Listed> {
  const names = ['.', '..'];
  const types = [LISTED_TYPES.dir, LISTED_TYPES.dir];
  let kept: ListedName[] = [];
  const handOver = (): void => {
    if (!addon.alcove_list || names.length === 0) return;
    const modes = new Uint32Array(types.length);
    for (let at = 0; at < modes.length; at++) modes[at] = types[at]![0]!;
    addon.alcove_list(request, names.join('\0'), modes);
    names.length = 0;
    types.length = 0;
  };
  const take = (batch: ListedName[]): void => {
    if (kept.length < KEPT) kept = kept.length > 0 ? kept.concat(batch) : batch;
    for (const { name, type } of batch) {
      const shown = listedName(name);
      if (shown === undefined) {
        log(`left out ${JSON.stringify(name)}, which can't be a file's name`);
      } else {
        names.push(shown);
        types.push(LISTED_TYPES[type]);
      }
      if (names.length >= PIECE) handOver();
    }
    handOver();
  };
  if (view.listInBatches) await view.listInBatches(path, take);
  else take(await view.list(path));
  return { reply: [names, types], kept };
}
