import { AlcoveError } from '../base/error.ts';
import { parseDuration } from '../base/quantities.ts';
import type { Entry } from '../store/snapshot/entry.ts';

export type Condition = (entry: Entry) => boolean;

/** `+1G` is at least that, `-10k` at most, and `700M` whatever rounds to it. Folders have no size to speak of. */
export function sizeCondition(text: string): Condition {
  const [, sign, amount, unit] = /^([+-]?)(\d+(?:\.\d+)?) ?(?:([kmgtp])i?)?b?$/i.exec(text) ?? [];
  if (amount === undefined) {
    throw new AlcoveError('usage', `--size takes a size such as +1G, -10k or 700M; not "${text}"`);
  }
  const scale = 1024 ** (unit ? 'kmgtp'.indexOf(unit.toLowerCase()) + 1 : 0);
  const bytes = Number(amount) * scale;
  const slack = scale / 10 ** (amount.split('.')[1]?.length ?? 0) / 2;
  const fits = (size: number): boolean =>
    sign === '+' ? size >= bytes : sign === '-' ? size <= bytes : size >= bytes - slack && size < bytes + slack;
  return ({ type, size }) => type !== 'dir' && size !== undefined && fits(size);
}

/** Whether an entry was changed at or after a time, or (`--older`) before it. */
export function timeCondition(flag: '--newer' | '--older', text: string, now: number): Condition {
  const ago = parseDuration(text);
  const time = ago === undefined ? parseDate(text) : now - ago;
  if (Number.isNaN(time)) {
    throw new AlcoveError(
      'usage',
      `${flag} takes a date such as 2024-05-01 or "2024-05-01 13:45", or an age such as 7d; not "${text}"`,
    );
  }
  return ({ mtime }) => mtime !== undefined && mtime * 1000 >= time === (flag === '--newer');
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
