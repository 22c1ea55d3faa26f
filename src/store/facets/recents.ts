// A recent play is stored as Peek stores it: eight letters that sort newest first, then the game's name. The letters
// are a counter, which only borrows the clock's value when that is ahead, so a clock at 1970 upsets no order.
import type { NameTable } from './table.ts';

const RECENTS_KEPT = 20;

const TOP = 0xffff_ffff;
/** `bombjack.zip` starts with eight such letters too. */
const PREFIXED = /^[a-p]{8}[^.]/;

function prefixOf(count: number): string {
  const digits = (TOP - count).toString(16).padStart(8, '0');
  return digits.replace(/./g, (digit) => String.fromCharCode(97 + parseInt(digit, 16)));
}

function countOf(value: string): number {
  const digits = value.slice(0, 8).replace(/./g, (letter) => (letter.charCodeAt(0) - 97).toString(16));
  return TOP - parseInt(digits, 16);
}

/** The games, newest first. */
export function playedIn(table: NameTable): string[] {
  return table
    .get('')
    .sort()
    .map((value) => value.slice(8));
}

export function addPlay(table: NameTable, game: string, now: number): void {
  const values = table.get('').sort();
  if (values[0]?.slice(8) === game) return;
  const count = Math.max(values[0] ? countOf(values[0]) + 1 : 0, Math.min(Math.floor(now / 1000), TOP));
  if (count <= TOP) return keepNewest(table, [prefixOf(count) + game, ...values]);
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

function keepNewest(table: NameTable, values: string[]): void {
  const kept = values
    .filter((value, at) => values.findIndex((other) => other.slice(8) === value.slice(8)) === at)
    .slice(0, RECENTS_KEPT);
  table.remove('', (value) => !kept.includes(value));
  for (const value of kept) table.add('', value);
}
