import { stemOf } from '../../store/facets/game-names.ts';
import type { FacetRows } from './facet-rows.ts';
import { isCartridge } from './dat-systems.ts';

type ValueReader = (text: string) => string[];

const oneValue: ValueReader = (text) => [text];
const listOfValues: ValueReader = (text) => text.split(/[,|]/);
/** Scrapers write the year 0000, or the first instant of 1970, for a date that they do not know. */
const year: ValueReader = (text) => /(?<!\d)(?!0000|19700101T0[01]0000)(19|20)\d\d/.exec(text)?.slice(0, 1) ?? [];
const stars: ValueReader = (text) => {
  const share = Number(text.replace(',', '.'));
  return share > 0 && share <= 1 ? [`${Math.max(1, Math.round(share * 5))} of 5`] : [];
};
const mark =
  (value: string): ValueReader =>
  (text) =>
    text.trim() === 'true' ? [value] : [];

/** The fields of gamelists and DATs that suit folders. */
const FIELDS = new Map<string, [facet: string, values: ValueReader]>([
  ['genre', ['Genre', listOfValues]],
  ['genres', ['Genre', listOfValues]],
  ['category', ['Category', oneValue]],
  ['region', ['Region', listOfValues]],
  ['lang', ['Language', listOfValues]],
  ['releasedate', ['Year', year]],
  ['releaseyear', ['Year', year]],
  ['year', ['Year', year]],
  ['developer', ['Developer', oneValue]],
  ['publisher', ['Publisher', oneValue]],
  ['manufacturer', ['Manufacturer', oneValue]],
  ['players', ['Players', oneValue]],
  ['users', ['Players', oneValue]],
  ['family', ['Franchise', oneValue]],
  ['franchise', ['Franchise', oneValue]],
  ['rating', ['Rating', stars]],
  ['esrb_rating', ['Rating', oneValue]],
  ['favorite', ['Marked', mark('Favorite')]],
  ['kidgame', ['Marked', mark('For kids')]],
]);

/** A game of a gamelist or a DAT. */
export interface GameEntry {
  name: string;
  roms: string[];
  crc32s: number[];
  /** Their names are in lower case. */
  fields: [field: string, text: string][];
}

/** Any other field is a facet only if it is asked for by name. */
export function addGame(rows: FacetRows, { name, roms, crc32s, fields }: GameEntry): void {
  const values = fields.flatMap(([field, text]): [string, string][] => {
    const known = FIELDS.get(field);
    // EmulationStation writes this for a field that is not set.
    if (text === 'unknown') return [];
    if (known) {
      const [facet, valuesIn] = known;
      return valuesIn(text).map((value) => [facet, value]);
    }
    return rows.isAskedFor(field) ? [[field, text]] : [];
  });
  const [rom] = roms;
  // Several ROMs lie in one zip or folder, which is named after the game. No one of their checksums tells the game.
  if (roms.length > 1) return rows.add(name, values);
  if (rom === undefined) return rows.add(name, values, { crc32s });
  const file = fileOf(name, rom);
  rows.add(file, values, { crc32s, otherName: file === rom ? undefined : rom });
}

/** A ROM's name is more exact than its game's, unless the ROM is a part: the track of a disc, or the chip of a board. */
function fileOf(game: string, rom: string): string {
  const disc = /^(.+?) ?\(Track \d+\)\.\w+$/i.exec(rom)?.[1];
  if (disc !== undefined) return disc;
  const isSet = /^[a-z\d_]+$/.test(game) && stemOf(rom) !== game;
  const isChip = isSet && !/[ (]/.test(rom) && !isCartridge(rom);
  return game && (isChip || /^track ?\d+\./i.test(rom)) ? game : rom;
}

export function newGame(name = ''): GameEntry {
  return { name, roms: [], crc32s: [], fields: [] };
}

/** Takes a CRC-32 as DATs write it, and passes over anything else. */
export function addCrc32(game: GameEntry, hex: string | undefined): void {
  if (hex !== undefined && /^(0x)?[\da-f]{1,8}$/i.test(hex)) game.crc32s.push(parseInt(hex, 16));
}
