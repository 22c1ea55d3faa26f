import { AlcoveError } from '../../base/error.ts';
import type { FacetRows } from './facet-rows.ts';
import { addCrc32, addGame, type GameEntry, newGame } from './game-fields.ts';
import type { FacetText } from './facet-text.ts';

const ROOTS = ['gamelist', 'datafile', 'mame', 'softwarelist'];
const GAMES = ['game', 'folder', 'machine', 'software'];
const MAX_DEPTH = 100;
const MAX_FIELD = 4096;

/** Reads a gamelist.xml or a Logiqx DAT. Real ones hold bytes that a strict parser rejects. No DTD or entity is ever loaded. */
export async function readGameXml(file: FacetText, rows: FacetRows): Promise<'gamelist' | 'dat'> {
  const { Parser } = await import('htmlparser2');
  const refuse = (cause: string, remedy: string): AlcoveError =>
    new AlcoveError('bad-input', cause, { remedy, position: { file: file.path } });
  let root: string | undefined;
  let complete = false;
  let depth = 0;
  let game: (GameEntry & { depth: number }) | undefined;
  let text = '';
  const parser = new Parser(
    {
      onopentag(tag, { name = '', crc }) {
        depth++;
        if (depth > MAX_DEPTH)
          throw refuse('its elements are nested without end', 'Look for a tag that is not closed.');
        text = '';
        if (!game && ROOTS.includes(tag)) {
          root = tag;
          complete = false;
        } else if (root && GAMES.includes(tag) && (!game || tag === 'game')) {
          // A game inside a game means that the first one's end tag is missing.
          if (game) addGame(rows, game);
          game = { ...newGame(name), depth };
        } else if (tag === 'rom' && name && game?.depth === depth - 1) {
          game.roms.push(name);
          addCrc32(game, crc);
        }
      },
      ontext(piece) {
        if (game && text.length < MAX_FIELD) text += piece;
      },
      onclosetag(tag, implied) {
        if (game?.depth === depth) {
          addGame(rows, game);
          game = undefined;
        } else if (game && tag === 'path') game.name = text.trim().replace(/\/+$/, '');
        else if (game) game.fields.push([tag, text]);
        else if (tag === 'name' && root === 'datafile') rows.title ??= text.trim();
        else if (tag === root) complete = !implied || depth === 1;
        text = '';
        depth--;
      },
    },
    { xmlMode: true, lowerCaseTags: true, lowerCaseAttributeNames: true },
  );
  // The parser is never ended, which would close whatever is open and so hide a file that is cut off.
  for (const chunk of file.chunks()) parser.write(chunk);
  if (!root) throw refuse('this XML is neither a gamelist nor a DAT', 'Its root should be <gameList> or <datafile>.');
  if (!complete) throw refuse('the file is cut off: its root element never ends', 'Copy or save it again.');
  return root === 'gamelist' ? 'gamelist' : 'dat';
}
