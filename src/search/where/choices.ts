// What the text after a field's colon means, and whether a value fits it.
import { parseDuration } from '../../base/quantities.ts';
import { fold } from '../../store/snapshot/fold.ts';
import type { FieldKind, Value } from './field-kinds.ts';
import { DATE_SPAN, type Span, SPANS, type SpanSyntax } from './spans.ts';

/** Text is folded. A range includes both ends. `byAge` says that it moves with the clock. */
export type Choice =
  | { is: 'any' }
  | { is: 'contains' | 'equals' | 'starts'; text: string }
  | { is: 'numbers'; from: number; to: number; byAge?: true }
  | { is: 'dates'; from: string; to: string; byAge?: true };

export interface WrittenChoice {
  text: string;
  /** It follows an equals sign. */
  exact: boolean;
  quoted: boolean;
}

/** `fault` follows the field's name in a message. */
interface Fault {
  fault: string;
  remedy: string;
}

/** `now` is the time from which ages count. */
export function choiceOf(kind: FieldKind | 'facet', written: WrittenChoice, now: number): Choice | Fault {
  const { text, exact, quoted } = written;
  if (text === '*' && !quoted && !exact) return { is: 'any' };
  const asText: Choice = { is: exact ? 'equals' : 'contains', text: fold(text) };
  switch (kind) {
    case 'text':
      return asText;
    case 'facet': {
      const isRange = !quoted && /^(?=.*\d)[\d.]*\.\.[\d.]*$/.test(text);
      return isRange ? choiceOf('count', written, now) : asText;
    }
    case 'ext':
      return { is: 'equals', text: fold(text.replace(/^\*?\./, '')) };
    case 'hash':
      if (/^[\da-f]+$/i.test(text)) return { is: exact ? 'equals' : 'starts', text: fold(text) };
      return { fault: `can't be "${text}"`, remedy: 'Write its hex digits, or the first few.' };
    case 'date':
      return withAge(rangeOf(text, DATE_SPAN, now), 'dates', text);
    case 'time':
      return withAge(rangeOf(text, SPANS.time, now), 'numbers', text);
    default: {
      const range = rangeOf(text, SPANS[kind], now);
      return 'fault' in range ? range : { is: 'numbers', ...range };
    }
  }
}

/** `value` must be folded already, if it is text. A facet's value is always text, and may start with a number. */
export function fits(choice: Choice, value: Value): boolean {
  switch (choice.is) {
    case 'any':
      return true;
    case 'contains':
      return String(value).includes(choice.text);
    case 'equals':
      return value === choice.text;
    case 'starts':
      return String(value).startsWith(choice.text);
    case 'numbers': {
      const number = typeof value === 'number' ? value : parseFloat(value);
      return number >= choice.from && number <= choice.to;
    }
    case 'dates':
      return value >= choice.from && value <= choice.to;
  }
}

/** Whether some choice takes this value, as a file gives it. */
export function anyFits(choices: readonly Choice[], value: Value): boolean {
  const folded = typeof value === 'string' ? fold(value) : value;
  return choices.some((choice) => fits(choice, choice.is === 'dates' ? value : folded));
}

function withAge<T>(range: { from: T; to: T } | Fault, is: 'numbers' | 'dates', text: string): Choice | Fault {
  if ('fault' in range) return range;
  const byAge = text.split('..').some((end) => parseDuration(end) !== undefined);
  return { is, ...range, ...(byAge && { byAge }) } as Choice;
}

function rangeOf<T>(text: string, syntax: SpanSyntax<T>, now: number): { from: T; to: T } | Fault {
  const ends = text.split('..');
  const spans = ends.map((end): Span<T> | undefined => (end === '' ? syntax.open : syntax.parse(end, now)));
  const [low, high] = spans;
  if (!low || spans.includes(undefined) || ends.length > 2 || text === '..') {
    return { fault: `can't be "${text}"`, remedy: remedyFor(text, syntax) };
  }
  if (!high) return low.alone ?? low;
  if (low.from <= high.to) return { from: low.from, to: high.to };
  return { fault: `has a range that runs backwards`, remedy: `Did you mean ${ends.toReversed().join('..')}?` };
}

function remedyFor(text: string, { examples }: SpanSyntax<unknown>): string {
  const [, sign, amount] = /^([<>+-])=?(\d.*)$/.exec(text) ?? [];
  if (amount === undefined) return `Write ${examples}.`;
  return `Write a range: ${sign === '>' || sign === '+' ? `${amount}..` : `..${amount}`}`;
}
