// Durations, sizes, counts and times: reading them, printing them, and converting between their units.

const DAY = 86_400_000;

/** A year is 365 days and a month 30, so that a duration does not depend on the date. */
const UNITS = { y: 365 * DAY, mo: 30 * DAY, w: 7 * DAY, d: DAY, h: 3_600_000, m: 60_000, s: 1000 };

/** Milliseconds for `90s`, `30m`, `1d`, `6mo`, `1y` or `1h30m`; undefined for anything else, zero included. */
export function parseDuration(text: string): number | undefined {
  if (!/^(\d+(\.\d+)?(mo|[ywdhms]))+$/.test(text)) return undefined;
  let total = 0;
  for (const [, amount, unit] of text.matchAll(/([\d.]+)([a-z]+)/g))
    total += Number(amount) * UNITS[unit as keyof typeof UNITS];
  return total || undefined;
}

/** `45s`, `12m`, `3h 5m`, `2d 4h`. */
export function formatDuration(ms: number): string {
  if (ms < UNITS.m) return `${Math.round(ms / UNITS.s)}s`;
  if (ms < UNITS.h) return `${Math.floor(ms / UNITS.m)}m`;
  const [large, small] = ms < UNITS.d ? (['h', 'm'] as const) : (['d', 'h'] as const);
  const rest = Math.floor((ms % UNITS[large]) / UNITS[small]);
  return `${Math.floor(ms / UNITS[large])}${large}${rest ? ` ${rest}${small}` : ''}`;
}

/** Bytes for `512`, `200M` or `1.5GiB`, in powers of 1024; undefined for anything else. */
export function parseSize(text: string): number | undefined {
  const [, amount, unit = ''] = /^(\d+(?:\.\d+)?) ?(?:([KMGTP])i?)?B?$/i.exec(text) ?? [];
  return amount === undefined ? undefined : Math.floor(Number(amount) * 1024 ** 'BKMGTP'.indexOf(unit.toUpperCase()));
}

/** `512B`, `3.9K`, `1.2G`, in powers of 1024. */
export function formatSize(bytes: number): string {
  let power = 0;
  // From 1023.95 up, rounding would print 1024.0.
  while (power < 6 && bytes / 1024 ** power >= 1023.95) power++;
  return power === 0 ? `${bytes}B` : (bytes / 1024 ** power).toFixed(1) + 'BKMGTPE'.charAt(power);
}

/** `1,234,567`. Not `toLocaleString`, which takes longer to load than a search takes. */
export function formatCount(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ',');
}

/** `1 file`, `2,000 files`. */
export function counted(count: number, one: string, many = `${one}s`): string {
  return `${formatCount(count)} ${count === 1 ? one : many}`;
}

/** `2024-05-01 13:45:07`, in local time. */
export function formatTime(ms: number): string {
  const time = new Date(ms);
  const two = (part: number): string => String(part).padStart(2, '0');
  const day = `${time.getFullYear()}-${two(time.getMonth() + 1)}-${two(time.getDate())}`;
  return `${day} ${two(time.getHours())}:${two(time.getMinutes())}:${two(time.getSeconds())}`;
}

const BILLION = 1_000_000_000n;

/** Nanoseconds since 1970 as whole seconds, rounded down, and the nanoseconds after them. */
export function splitTime(time: bigint): [seconds: bigint, nanoseconds: bigint] {
  const rest = ((time % BILLION) + BILLION) % BILLION;
  return [(time - rest) / BILLION, rest];
}

export function joinTime(seconds: number | bigint, nanoseconds: number | bigint = 0): bigint {
  return BigInt(seconds) * BILLION + BigInt(nanoseconds);
}

export function timeNow(): bigint {
  return BigInt(Date.now()) * 1_000_000n;
}

/** `3 files (1.2G)`. */
export function formatAmount({ files, size }: { files: number; size: number }): string {
  return `${counted(files, 'file')} (${formatSize(size)})`;
}
