import type { FacetRows } from './facet-rows.ts';

type Values = (text: string) => string[];

const whole: Values = (text) => [text];
const listed: Values = (text) => text.split(/[,|]/);
const year: Values = (text) => /(?<!\d)(?!0000|19700101T0[01]0000)(19|20)\d\d/.exec(text)?.slice(0, 1) ?? [];
const stars: Values = (text) => {
  const share = Number(text.replace(',', '.'));
  return share > 0 && share <= 1 ? [`${Math.max(1, Math.round(share * 5))} of 5`] : [];
};
const mark =
  (value: string): Values =>
  (text) =>
    text.trim() === 'true' ? [value] : [];

/** The fields of gamelists and DATs that suit folders. */
const FIELDS = new Map<string, [facet: string, values: Values]>([
  ['genre', ['Genre', listed]],
  ['genres', ['Genre', listed]],
  ['category', ['Category', whole]],
  ['region', ['Region', listed]],
  ['lang', ['Language', listed]],
  ['releasedate', ['Year', year]],
  ['releaseyear', ['Year', year]],
  ['year', ['Year', year]],
  ['developer', ['Developer', whole]],
  ['publisher', ['Publisher', whole]],
  ['manufacturer', ['Manufacturer', whole]],
  ['players', ['Players', whole]],
  ['users', ['Players', whole]],
  ['family', ['Franchise', whole]],
  ['franchise', ['Franchise', whole]],
  ['rating', ['Rating', stars]],
  ['esrb_rating', ['Rating', whole]],
  ['favorite', ['Marked', mark('Favorite')]],
  ['kidgame', ['Marked', mark('For kids')]],
]);

/** A game of a gamelist or a DAT. */
export interface GameEntry {
  name: string;
  roms: string[];
  /** Their names are in lower case. */
  fields: [field: string, text: string][];
}

/** Any other field is a facet only if it is asked for by name. */
export function addGame(rows: FacetRows, { name, roms, fields }: GameEntry): void {
  const values = fields.flatMap(([field, text]): [string, string][] => {
    const known = FIELDS.get(field);
    // EmulationStation writes this for a field that is not set.
    if (text === 'unknown') return [];
    if (known) return known[1](text).map((value) => [known[0], value]);
    return rows.isAskedFor(field) ? [[field, text]] : [];
  });
  // Game names repeat and drop tags. But a set of several ROMs is one zip or one folder, named after the game.
  rows.add(roms.length === 1 ? roms[0]! : name, values);
}
