import { AlcoveError } from '../../base/error.ts';
import type { FacetRows } from './facet-rows.ts';
import { addCrc32, addGame, type GameEntry, newGame } from './game-fields.ts';
import { linesOf, type FacetText } from './facet-text.ts';

const GAMES = ['game', 'machine', 'set'];
const MAX_DEPTH = 8;
const TOKEN = /"([^"]*)"?|[()]|[^\s"()]+/g;

export function looksLikeClrmamepro(start: string): boolean {
  return /^[ \t]*(clrmamepro|emulator|game)\s{0,9}\(\s{0,99}(name|comment|description)\s/im.test(start);
}

/** Reads blocks such as `game ( name "…" region USA rom ( name "…" size 1 ) )`. */
export function readClrmamepro(file: FacetText, rows: FacetRows): void {
  const blocks: string[] = [];
  let game = newGame();
  let key: string | undefined;
  let line = 0;
  let blockStartLine = 0;
  const refuse = (cause: string, at: number): AlcoveError =>
    new AlcoveError('bad-input', cause, {
      remedy: 'Mend it, or fetch the DAT again.',
      position: { file: file.path, line: at },
    });
  const addField = (field: string, value: string): void => {
    if (blocks.length > 1) {
      if (blocks.length > 2 || blocks[1] !== 'rom') return;
      if (field === 'name') game.roms.push(value);
      if (field === 'crc') addCrc32(game, value);
      return;
    }
    // libretro's side files, which hold one field each, name a game only in its comment.
    if (field === 'name' || (field === 'comment' && !game.name)) game.name = value;
    else game.fields.push([field, value]);
  };
  for (const text of linesOf(file)) {
    line++;
    if (/^\s*(#|;|\/\/)/.test(text)) continue;
    for (const [token, quoted] of text.matchAll(TOKEN)) {
      if (token === '(') {
        if (blocks.length === 0) {
          game = newGame();
          blockStartLine = line;
        } else if (key === 'game' || blocks.length > MAX_DEPTH) {
          throw refuse('this block is never closed', blockStartLine);
        }
        blocks.push(key ?? '');
      } else if (token === ')') {
        const block = blocks.pop();
        if (block === undefined) throw refuse('this ")" closes nothing', line);
        if (blocks.length === 0 && GAMES.includes(block)) addGame(rows, named(game));
        if (blocks.length === 0 && block === 'clrmamepro') rows.title = game.name;
      } else if (key === undefined || blocks.length === 0) {
        key = token.toLowerCase();
        continue;
      } else addField(key, quoted ?? token);
      key = undefined;
    }
  }
  if (blocks.length > 0) throw refuse('the file is cut off: this block is never closed', blockStartLine);
}

/** A row of a side file may have nothing but a checksum, which then serves as its name. */
function named(game: GameEntry): GameEntry {
  const [crc32] = game.crc32s;
  return game.name || crc32 === undefined ? game : { ...game, name: `crc ${crc32.toString(16).padStart(8, '0')}` };
}
