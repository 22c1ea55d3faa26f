// An `.mra` file tells a MiSTer how to assemble an arcade game. Its first lines say what the game is.
import fs from 'node:fs/promises';
import { fsPath } from '../../base/bytes.ts';
import { decodeText } from '../text.ts';

/** The description comes before the ROMs, which may fill megabytes. */
const HEAD_BYTES = 16 * 1024;
const LONGEST_VALUE = 200;

export interface ArcadeGame {
  /** What the MiSTer calls the core while this game runs. Empty if the file does not say. */
  setName: string;
  /** Such as `Genre/Shooter`. */
  keys: string[];
}

const asWritten = (text: string): string | undefined => text;

const FIELDS = new Map<string, [facet: string, valueOf: (text: string) => string | undefined]>([
  ['year', ['Year', (text) => /^(19|20)\d\d/.exec(text)?.[0]]],
  ['manufacturer', ['Manufacturer', asWritten]],
  ['category', ['Genre', asWritten]],
  ['series', ['Franchise', asWritten]],
  ['region', ['Region', asWritten]],
  // As in `2 (alternating)` and `2-4 (simultaneous)`.
  ['players', ['Players', (text) => /^\d+(-\d+)?/.exec(text)?.[0]]],
  [
    'rotation',
    ['Rotation', (text) => ['Horizontal', 'Vertical'].find((way) => text.toLowerCase().startsWith(way.toLowerCase()))],
  ],
]);

/** A file that can't be read, or is no `.mra`, says nothing. Real ones are seldom strict XML, so nothing is refused. */
export async function readMra(path: string): Promise<ArcadeGame> {
  const { Parser } = await import('htmlparser2');
  const game: ArcadeGame = { setName: '', keys: [] };
  let depth = 0;
  let text = '';
  const take = (tag: string, value: string): void => {
    if (tag === 'setname') game.setName ||= value;
    const [facet, valueOf] = FIELDS.get(tag) ?? [];
    const found = /^(n[/-]a|unknown|none)$/i.test(value) ? undefined : valueOf?.(value);
    if (found) game.keys.push(`${facet}/${found}`);
  };
  const parser = new Parser(
    {
      onopentag() {
        depth++;
        text = '';
      },
      ontext(piece) {
        text += piece;
      },
      onclosetag(tag) {
        if (depth === 2 && text.length <= LONGEST_VALUE) take(tag, text.trim().replace(/\s+/g, ' '));
        text = '';
        depth--;
      },
    },
    { xmlMode: true, lowerCaseTags: true },
  );
  // The parser is never ended, which would take an element that is cut off for a whole one.
  parser.write(await headOf(path).catch(() => ''));
  return game;
}

async function headOf(path: string): Promise<string> {
  const file = await fs.open(fsPath(path), fs.constants.O_RDONLY | fs.constants.O_NONBLOCK);
  try {
    const { buffer, bytesRead } = await file.read(Buffer.alloc(HEAD_BYTES), 0, HEAD_BYTES, 0);
    // A character that is cut in two would make UTF-8 look like another encoding.
    return decodeText(buffer.subarray(0, bytesRead < HEAD_BYTES ? bytesRead : buffer.lastIndexOf('<') + 1));
  } finally {
    await file.close();
  }
}
