// Numbers, sizes, lengths and dates as people type them. Each stands for a span: `2019-07` is a whole month.
import { formatTime, parseDuration } from '../../base/quantities.ts';

export interface Span<T> {
  /** What it means at the start of a range, and at the end of one. */
  from: T;
  to: T;
  /** What it means outside a range, if that differs. */
  alone?: { from: T; to: T };
}

export interface SpanSyntax<T> {
  parse(text: string, now: number): Span<T> | undefined;
  /** What an end that is left out stands for. */
  open: Span<T>;
  examples: string;
}

const OPEN = { from: -Infinity, to: Infinity };
const DATE = /^(\d{4})(?:-(\d\d)(?:-(\d\d)(?:[T ](\d\d):(\d\d)(?::(\d\d))?)?)?)?$/;

export const SPANS = {
  count: { parse: countSpan, open: OPEN, examples: 'a number such as 1959, or a range such as 1955..1965' },
  size: { parse: sizeSpan, open: OPEN, examples: 'a size such as 700M, or a range such as 1G.. or 10k..2M' },
  duration: { parse: durationSpan, open: OPEN, examples: 'a length such as 3m or 3:30, or a range such as ..1h30m' },
  bitrate: { parse: bitrateSpan, open: OPEN, examples: 'a rate such as 320k, or a range such as ..128k' },
  time: { parse: timeSpan, open: OPEN, examples: 'a date such as 2019-07, an age such as 7d, or a range of them' },
} satisfies Record<string, SpanSyntax<number>>;

/** For times that have no zone, and are compared as text. `~` sorts after every digit. */
export const DATE_SPAN: SpanSyntax<string> = {
  parse(text, now) {
    const ago = parseDuration(text);
    if (ago === undefined) {
      const start = text.replace(' ', 'T');
      return partsOf(text) && { from: start, to: `${start}~` };
    }
    const since = formatTime(now - ago).replace(' ', 'T');
    return { from: since, to: since, alone: { from: since, to: '~' } };
  },
  open: { from: '', to: '~' },
  examples: SPANS.time.examples,
};

function countSpan(text: string): Span<number> | undefined {
  return /^\d+(\.\d+)?$/.test(text) ? { from: Number(text), to: Number(text) } : undefined;
}

function sizeSpan(text: string): Span<number> | undefined {
  const [, amount, unit] = /^(\d+(?:\.\d+)?)(?:([kmgtp])i?)?b?$/i.exec(text) ?? [];
  if (amount === undefined) return undefined;
  return measured(amount, unit ? 1024 ** ('kmgtp'.indexOf(unit.toLowerCase()) + 1) : 1);
}

function bitrateSpan(text: string): Span<number> | undefined {
  const [, amount, unit] = /^(\d+(?:\.\d+)?)([km])?(?:bps|b)?$/i.exec(text) ?? [];
  if (amount === undefined) return undefined;
  // People say 320 for 320k, and no file has so few bits a second.
  const bare = Number(amount) < 10_000 ? 1000 : 1;
  return measured(amount, { k: 1000, m: 1_000_000 }[unit?.toLowerCase() ?? ''] ?? bare);
}

function durationSpan(text: string): Span<number> | undefined {
  if (/^\d+(:[0-5]\d){0,2}$/.test(text)) {
    const seconds = text.split(':').reduce((sum, part) => sum * 60 + Number(part), 0);
    return rounded(seconds, 1);
  }
  const [, amount, unit] = /(\d+(?:\.\d+)?)([hms])$/.exec(text) ?? [];
  const ms = /^0+[hms]$/.test(text) ? 0 : parseDuration(text);
  if (ms === undefined || amount === undefined) return undefined;
  const unitSeconds = { h: 3600, m: 60 }[unit ?? ''] ?? 1;
  return rounded(ms / 1000, unitSeconds * precisionOf(amount));
}

function measured(amount: string, unit: number): Span<number> {
  return rounded(Number(amount) * unit, unit * precisionOf(amount));
}

/** What the last digit that was typed is worth. */
function precisionOf(amount: string): number {
  return 10 ** -(amount.split('.')[1]?.length ?? 0);
}

/** A range ends exactly at the value. Alone, it takes whatever rounds to it: 1.5G is from 1.45G to just below 1.55G. */
function rounded(value: number, step: number): Span<number> {
  const nextUp = value + step / 2;
  return { from: value, to: value, alone: { from: value - step / 2, to: nextUp * (1 - Number.EPSILON) } };
}

/** In milliseconds since 1970. A date is in local time. */
function timeSpan(text: string, now: number): Span<number> | undefined {
  const ago = parseDuration(text);
  if (ago !== undefined) return { from: now - ago, to: now - ago, alone: { from: now - ago, to: Infinity } };
  const parts = partsOf(text);
  if (!parts) return undefined;
  const next = parts.with(-1, (parts.at(-1) ?? 0) + 1);
  return { from: localTime(parts), to: localTime(next) - 1 };
}

/** The year, and as many of the month, day, hour, minute and second as were typed. */
function partsOf(text: string): number[] | undefined {
  const typed: (string | undefined)[] = DATE.exec(text)?.slice(1) ?? [];
  const parts = typed.filter((part) => part !== undefined).map(Number);
  const [year, month = 1, day = 1, hour = 0, minute = 0, second = 0] = parts;
  if (year === undefined || hour > 23 || minute > 59 || second > 59) return undefined;
  // JavaScript would take 30 February for a day in March.
  return new Date(Date.UTC(year, month - 1, day)).getUTCMonth() === month - 1 ? parts : undefined;
}

function localTime([year = 0, month = 1, day = 1, hour = 0, minute = 0, second = 0]: number[]): number {
  return new Date(year, month - 1, day, hour, minute, second).getTime();
}
