import { AlcoveError } from '../base/error.ts';
import { parseDuration } from '../base/quantities.ts';
import type { Entry } from '../store/snapshot/entry.ts';

export type EntryTest = (entry: Entry) => boolean;

/** `+1G` is at least that, `-10k` at most, and `700M` whatever rounds to it. A folder never passes. */
export function sizeCondition(text: string): EntryTest {
  const fits = sizeTest(text);
  return ({ type, size }) => type !== 'dir' && size !== undefined && fits(size);
}

function sizeTest(text: string): (size: number) => boolean {
  const [, sign, amount, unit] = /^([+-]?)(\d+(?:\.\d+)?) ?(?:([kmgtp])i?)?b?$/i.exec(text) ?? [];
  if (amount === undefined) {
    throw new AlcoveError('usage', `--size takes a size such as +1G, -10k or 700M; not "${text}"`);
  }
  const power = unit ? 'kmgtp'.indexOf(unit.toLowerCase()) + 1 : 0;
  const unitBytes = 1024 ** power;
  const bytes = Number(amount) * unitBytes;
  if (sign === '+') return (size) => size >= bytes;
  if (sign === '-') return (size) => size <= bytes;
  // The last digit that was typed sets the precision: 1.5G is from 1.45G up to 1.55G.
  const decimals = amount.split('.')[1]?.length ?? 0;
  const margin = unitBytes / 10 ** decimals / 2;
  return (size) => size >= bytes - margin && size < bytes + margin;
}

/** Whether an entry was changed at or after a time, or (`--older`) before it. */
export function timeCondition(flag: '--newer' | '--older', text: string, now: number): EntryTest {
  const ago = parseDuration(text);
  const time = ago === undefined ? parseDate(text) : now - ago;
  if (Number.isNaN(time)) {
    throw new AlcoveError(
      'usage',
      `${flag} takes a date such as 2024-05-01 or "2024-05-01 13:45", or an age such as 7d, 6mo or 1y; not "${text}"`,
    );
  }
  return ({ mtime }) => {
    if (mtime === undefined) return false;
    const changedAt = mtime * 1000;
    return flag === '--newer' ? changedAt >= time : changedAt < time;
  };
}

/** In local time unless a zone is given. Only year-first dates, since 01/02/2024 means two things. */
function parseDate(text: string): number {
  const parts = /^(\d{4})(?:-(\d\d)(?:-(\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?) ?(Z|[+-]\d\d:?\d\d)?)?)?)?$/.exec(
    text,
  );
  if (!parts) return NaN;
  const [, year, month = '01', day = '01', time = '00:00', zone = ''] = parts;
  const date = `${year}-${month}-${day}`;
  // JavaScript would take 30 February for a day in March.
  return new Date(date).getUTCDate() === Number(day) ? Date.parse(`${date}T${time}${zone}`) : NaN;
}
