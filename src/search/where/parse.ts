// The one parser of conditions, such as `genre:jazz,blues year:1955..1965 -artist:"miles davis"`.
import { AlcoveError } from '../../base/error.ts';
import { didYouMean } from '../../base/suggest.ts';
import { BUILT_IN_FIELDS, FIELD_KINDS, fieldKey, isBuiltIn } from './field-kinds.ts';
import { type Choice, choiceOf, type WrittenChoice } from './choices.ts';

export interface Condition {
  /** A built-in field, or the `fieldKey` of a facet. */
  field: string;
  negated: boolean;
  /** It holds if some value of the field fits one of these. */
  choices: Choice[];
}

export interface ParseOptions {
  /** What an error calls the text, such as `--where`. */
  source: string;
  /** The `fieldKey` of each facet. It is asked only about a field that is not built in. */
  facets?: () => readonly string[];
  /** Takes any field for a facet, for a caller that can't know them yet. */
  anyField?: boolean;
  /** The time from which ages count. */
  now?: number;
}

const LONGEST = 10_000;

/** The start of a condition: its sign and its field. */
const HEAD = /(-?)(\p{L}[\p{L}\p{N}_-]*):/uy;

/** One choice. An apostrophe opens a quotation only if another ends the choice, so `title:'round` is plain text. */
const CHOICE = /(=?)(?:"((?:[^"\\]|\\.)*)"|“([^”]*)”|'([^']*)'(?![^\s,])|(?!["“])([^\s,]*))/suy;

/** Throws `bad-input` with the position of the mistake. */
export function parseConditions(text: string, options: ParseOptions): Condition[] {
  if (text.length > LONGEST) throw new AlcoveError('limit', `${options.source} is longer than ${LONGEST} characters`);
  return new Parser(text, options).conditions();
}

/** If a condition on a known field starts at `start`, where it ends. It may have a mistake, which parsing then finds. */
export function conditionEnd(text: string, start: number, isField: (key: string) => boolean): number | undefined {
  const head = matchAt(HEAD, text, start);
  if (!head || !isField(fieldKey(head[2] ?? ''))) return undefined;
  let end = start + head[0].length - 1;
  do {
    const choice = matchAt(CHOICE, text, end + 1);
    if (!choice) return text.length;
    end += 1 + choice[0].length;
  } while (text[end] === ',');
  return end;
}

/** The error for a field that is neither built in nor a facet. */
export function unknownField(name: string, known: readonly string[]): { message: string; remedy: string } {
  const list = `The fields are ${known.slice(0, 40).join(', ')}.`;
  return { message: `no field is named "${name}"`, remedy: didYouMean(name, known) ?? list };
}

function matchAt(regex: RegExp, text: string, at: number): RegExpExecArray | null {
  regex.lastIndex = at;
  return regex.exec(text);
}

class Parser {
  readonly #text: string;
  readonly #options: ParseOptions;
  #at = 0;

  constructor(text: string, options: ParseOptions) {
    this.#text = text;
    this.#options = options;
  }

  conditions(): Condition[] {
    const conditions: Condition[] = [];
    for (this.#skip(/\s*/y); this.#at < this.#text.length; this.#skip(/\s*/y)) {
      conditions.push(this.#condition(conditions.length > 0));
    }
    return conditions;
  }

  #condition(followsAnother: boolean): Condition {
    const head = matchAt(HEAD, this.#text, this.#at);
    if (!head) throw this.#notACondition(followsAnother);
    const [whole, sign = '', name = ''] = head;
    const field = fieldKey(name);
    if (!isBuiltIn(field) && !this.#options.anyField) {
      const facets = this.#options.facets?.() ?? [];
      if (!facets.includes(field)) {
        const { message, remedy } = unknownField(name, [...new Set([...BUILT_IN_FIELDS, ...facets])]);
        throw this.#mistake(message, remedy, this.#at + sign.length, name.length);
      }
    }
    this.#at += whole.length;
    const choices: Choice[] = [];
    // An equals sign counts for the rest of the list.
    let exact = false;
    do {
      const start = this.#at;
      const written = this.#choice(name);
      exact ||= written.exact;
      const kind = isBuiltIn(field) ? FIELD_KINDS[field] : 'facet';
      const choice = choiceOf(kind, { ...written, exact }, this.#options.now ?? Date.now());
      if ('fault' in choice) {
        throw this.#mistake(`${name} ${choice.fault}`, choice.remedy, start, this.#at - start);
      }
      choices.push(choice);
    } while (this.#skip(/,/y));
    if (this.#at < this.#text.length && !this.#skip(/\s/y)) {
      throw this.#mistake('a space or a comma must follow the quotes', 'Inside quotes, write a quote as \\".');
    }
    return { field, negated: sign === '-', choices };
  }

  #choice(name: string): WrittenChoice {
    const match = matchAt(CHOICE, this.#text, this.#at);
    const [whole = '', equals, double, curly, single, bare] = match ?? [];
    // The regex can step back from the equals sign, and take that and an open quote for plain text.
    if (!match || /^=["“]/.test(bare ?? '')) {
      throw this.#mistake('this quote is never closed', 'Add one at the end of the value.', this.#at + (match ? 1 : 0));
    }
    const text = double?.replace(/\\(["\\])/g, '$1') ?? curly ?? single ?? bare ?? '';
    if (text === '') {
      const remedy = `Leave no space after a colon or a comma. For any value at all, write ${name}:*.`;
      throw this.#mistake(`a value of ${name} is missing`, remedy);
    }
    this.#at += whole.length;
    return { text, exact: equals === '=', quoted: bare === undefined };
  }

  #notACondition(followsAnother: boolean): AlcoveError {
    const word = matchAt(/\S+/y, this.#text, this.#at)?.[0] ?? '';
    return this.#mistake(`"${word}" is no condition`, remedyForWord(word, followsAnother), this.#at, word.length);
  }

  #skip(regex: RegExp): boolean {
    const skipped = matchAt(regex, this.#text, this.#at)?.[0].length ?? 0;
    this.#at += skipped;
    return skipped > 0;
  }

  #mistake(message: string, remedy: string, start = this.#at, length = 1): AlcoveError {
    const excerpt = this.#text.replace(/\s/g, ' ');
    const position = { file: this.#options.source, line: 1, column: start + 1, length, excerpt };
    return new AlcoveError('bad-input', message, { remedy, position });
  }
}

function remedyForWord(word: string, followsAnother: boolean): string {
  if (/^(and|or|not|&&?|\|\|?)$/i.test(word)) {
    return 'All conditions must hold. For either value write genre:jazz,blues, and for "not" write -genre:metal.';
  }
  if (/[<>=]/.test(word) || isBuiltIn(fieldKey(word))) {
    return 'Write FIELD:VALUE, or a range such as year:1990.. or size:..1G.';
  }
  if (followsAnother) return 'Put a value that has spaces in quotes, as in artist:"miles davis".';
  return 'Write FIELD:VALUE, as in genre:jazz. A word to find in the path is a pattern, and goes outside the conditions.';
}
