// An `.mgl` file tells the MiSTer to load a core, and then a game through an entry of that core's menu.
import { toBytes } from '../base/bytes.ts';
import { AlcoveError } from '../base/error.ts';
import type { Slot, System } from '../indexers/games/system.ts';

/** The MiSTer cuts a path off after this many bytes. */
const LONGEST_PATH = 1023;
/** The MiSTer's parser knows these, and no numbered entities. */
const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };
/** No `.mgl` of Alcove's is longer, even if every byte of its path needs an entity. */
export const LONGEST_MGL = 8192;

/** `path` is absolute. */
export function mglFile({ rbf, folder, isSet }: System, { delay, type, index }: Slot, path: string): Buffer {
  if (toBytes(path).length > LONGEST_PATH) {
    throw new AlcoveError('limit', `${path} is longer than the ${LONGEST_PATH} bytes that a MiSTer takes`);
  }
  const escaped = path.replace(/[&<>"]/g, (character) => ENTITIES[character] ?? character);
  const lines = [
    '<mistergamedescription>',
    `  <rbf>${rbf}</rbf>`,
    ...(isSet ? [`  <setname>${folder}</setname>`] : []),
    `  <file delay="${delay}" type="${type}" index="${index}" path="${escaped}"/>`,
    '</mistergamedescription>',
  ];
  return toBytes(`${lines.join('\n')}\n`);
}
