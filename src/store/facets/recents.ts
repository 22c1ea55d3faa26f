// A recent play is stored as Peek stores it: eight letters that sort newest first, then the game's name. The letters
// encode a counter. It jumps to the clock's time only when that is higher, so a clock reset to 1970 can't upset the order.
import type { NameTable } from './table.ts';

export const RECENTS_KEPT = 20;

const MAX_COUNT = 0xffff_ffff;
/** The dot is excluded because a bare name such as `bombjack.zip` starts with eight such letters too. */
const PREFIXED = /^[a-p]{8}[^.]/;
const PREFIX_LENGTH = 8;

function prefixOf(count: number): string {
  const digits = (MAX_COUNT - count).toString(16).padStart(PREFIX_LENGTH, '0');
  return digits.replace(/./g, (digit) => String.fromCharCode(97 + parseInt(digit, 16)));
}

function countOf(value: string): number {
  const digits = value.slice(0, PREFIX_LENGTH).replace(/./g, (letter) => (letter.charCodeAt(0) - 97).toString(16));
  return MAX_COUNT - parseInt(digits, 16);
}

/** The games, newest first. */
export function playedIn(table: NameTable): string[] {
  return table
    .get('')
    .sort()
    .map((value) => value.slice(PREFIX_LENGTH));
}

/** The same with their counters, by which the plays of several collections can be put in order. */
export function playsIn(table: NameTable): { name: string; count: number }[] {
  const values = table.get('').sort();
  return values.map((value) => ({ name: value.slice(PREFIX_LENGTH), count: countOf(value) }));
}

/** The earliest time that would put a play after all of these. A counter that is about to run out is passed over. */
export function timeAfter(tables: NameTable[]): number {
  const counts = tables
    .map((table) => playsIn(table)[0]?.count ?? 0)
    .filter((count) => count < MAX_COUNT - RECENTS_KEPT);
  return (Math.max(-1, ...counts) + 1) * 1000;
}

/** `after` is a time from `timeAfter`. The newest game is recorded again only if it was played before that. */
export function addPlay(table: NameTable, game: string, now: number, after = 0): void {
  const values = table.get('').sort();
  if (values[0]?.slice(PREFIX_LENGTH) === game && countOf(values[0]) * 1000 >= after) return;
  const count = Math.max(
    values[0] ? countOf(values[0]) + 1 : 0,
    Math.min(Math.floor(Math.max(now, after) / 1000), MAX_COUNT),
  );
  if (count <= MAX_COUNT) return keepNewest(table, [prefixOf(count) + game, ...values]);
  // The counter has run out, so it starts again.
  const games = [game, ...playedIn(table)];
  keepNewest(
    table,
    games.map((name, at) => prefixOf(games.length - at) + name),
  );
}

/** A value with its eight letters keeps its place among the others; a bare name is a play. */
export function putRecent(table: NameTable, value: string, now: number): void {
  if (PREFIXED.test(value)) keepNewest(table, [value, ...table.get('')].sort());
  else addPlay(table, value, now);
}

/** Gives plays new names, by their old ones. They keep their places. */
export function renamePlays(table: NameTable, renames: ReadonlyMap<string, string>): void {
  const renamed = (value: string): string => {
    const game = value.slice(PREFIX_LENGTH);
    return value.slice(0, PREFIX_LENGTH) + (renames.get(game) ?? game);
  };
  keepNewest(table, table.get('').map(renamed).sort());
}

function keepNewest(table: NameTable, values: string[]): void {
  const kept = values
    .filter(
      (value, at) => values.findIndex((other) => other.slice(PREFIX_LENGTH) === value.slice(PREFIX_LENGTH)) === at,
    )
    .slice(0, RECENTS_KEPT);
  table.remove('', (value) => !kept.includes(value));
  for (const value of kept) table.add('', value);
}
