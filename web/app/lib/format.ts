import { formatSize } from '../../../src/base/quantities.ts';

export { counted, formatCount } from '../../../src/base/quantities.ts';

const AGES = [
  ['year', 365 * 86_400],
  ['month', 30 * 86_400],
  ['day', 86_400],
  ['hour', 3600],
  ['minute', 60],
] as const;

const relativeFormat = new Intl.RelativeTimeFormat('en');
const dayFormat = new Intl.DateTimeFormat('en-GB', { dateStyle: 'medium' });
const momentFormat = new Intl.DateTimeFormat('en-GB', { dateStyle: 'medium', timeStyle: 'short' });

/** `1.2 GB`: the command's figure, with room to breathe. */
export function sizeText(bytes: number | undefined): string {
  return bytes === undefined
    ? ''
    : formatSize(bytes)
        .replace(/B?$/, 'B')
        .replace(/(?=[A-Z])/, '\u00a0');
}

export function agoText(time: string | undefined): string {
  if (time === undefined) return 'Never';
  const seconds = (Date.now() - Date.parse(time)) / 1000;
  const [unit, length] = AGES.find(([, each]) => seconds >= each) ?? [];
  return unit ? relativeFormat.format(-Math.floor(seconds / length), unit) : 'Just now';
}

/** A damaged disk can hold a time that no calendar reaches, which gives no text. */
export function dayText(seconds: number | undefined): string {
  const date = new Date((seconds ?? NaN) * 1000);
  return Number.isNaN(date.getTime()) ? '' : dayFormat.format(date);
}

export function momentText(time: string | undefined): string {
  return time === undefined ? '' : momentFormat.format(new Date(time));
}

/** A camera's clock has no zone, so its time is shown as it stands. One that is only a year or a day stays as it is. */
export function takenText(taken: string | undefined): string | undefined {
  const asLocal = taken?.slice(0, 19) ?? '';
  return asLocal.includes('T') && !Number.isNaN(Date.parse(asLocal)) ? momentText(asLocal) : taken;
}

/** A message of the server's, which starts in lower case and has no full stop, as a sentence. */
export function sentence(message: string): string {
  const startsWithWord = /^(the|there|no|a|an|this|that|it|its|applying|can't) /.test(message);
  const text = startsWithWord ? message.charAt(0).toUpperCase() + message.slice(1) : message;
  return /[.?!]$/.test(text) ? text : `${text}.`;
}

/** `blue` for `Catalog/blue`. */
export function withoutKind(label: string): string {
  return label.replace(/^\w+\//, '');
}

/** Sorts names in the reader's language, with 2 before 10. */
export const nameCollator = new Intl.Collator(undefined, { numeric: true });
