// Everything in a Rust regex that matches one character: literals, escapes and bracketed classes.
import type { Cursor } from './cursor.ts';

/** `items` can stand inside JavaScript's brackets. What can't, such as an intersection, is an `expression`. */
export type CharacterSet = { items: string; negated?: boolean } | { expression: string };

const WORD = '\\p{Alphabetic}\\p{M}\\p{Nd}\\p{Pc}\\p{Join_Control}';
const UNICODE_CLASSES: Record<string, string> = { d: '\\p{Nd}', s: '\\p{White_Space}', w: WORD };
const CONTROLS: Record<string, string> = { a: '\x07', f: '\f', t: '\t', n: '\n', r: '\r', v: '\v' };
// prettier-ignore
const POSIX = new Map(Object.entries({
  alnum: '0-9A-Za-z', alpha: 'A-Za-z', ascii: '\\x00-\\x7f', blank: '\\t ', cntrl: '\\x00-\\x1f\\x7f', digit: '0-9',
  graph: '!-~', lower: 'a-z', print: ' -~', punct: '!-/:-@\\[-`{-~', space: '\\t-\\r ', upper: 'A-Z', word: '\\w',
  xdigit: '0-9A-Fa-f',
}));
/** No letter above this has another case. */
const LAST_CASED = 0x1e943;

export function wordSet(cursor: Cursor): string {
  return cursor.flags.has('u') ? `[${WORD}]` : '\\w';
}

export function regexTextOf(set: CharacterSet): string {
  return 'items' in set ? `[${set.negated ? '^' : ''}${set.items}]` : set.expression;
}

/** With `fold`, here and below, a letter matches in either case without the flag `i`. */
export function literalSource(character: string, fold: boolean): string {
  const others = fold ? otherCases(character) : '';
  return others ? `[${character}${others}]` : escaped(character, /[$()*+.?[\\\]^{|}]/);
}

/** What follows a backslash: a character, or a set. */
export function readEscape(cursor: Cursor, fold: boolean): string | CharacterSet {
  const hex = cursor.take(/^(?:[xuU]\{([\da-fA-F]+)\}|x([\da-fA-F]{2})|u([\da-fA-F]{4})|U([\da-fA-F]{8}))/);
  if (hex) {
    const code = parseInt(hex.slice(1).join(''), 16);
    return code <= 0x10ffff ? String.fromCodePoint(code) : cursor.fail(`\\${hex[0]} is not a character`);
  }
  const property = cursor.take(/^([pP])(?:\{([^}]*)\}|(\w))/);
  if (property) return propertySet(cursor, property[2] ?? property[3]!, property[1] === 'P', fold);
  const letter = cursor.next('it ends with a backslash');
  const lower = letter.toLowerCase();
  if (/^[dsw]$/i.test(letter))
    return { items: cursor.flags.has('u') ? UNICODE_CLASSES[lower]! : `\\${lower}`, negated: letter !== lower };
  if (/\d/.test(letter)) cursor.fail('backreferences are not supported');
  const control = CONTROLS[letter];
  if (control !== undefined) return control;
  return /[a-z]/i.test(letter) ? cursor.fail(`\\${letter} is not a known escape`) : letter;
}

/** What follows an opening bracket, up to its closing one. */
export function readClass(cursor: Cursor, fold: boolean): CharacterSet {
  const negated = Boolean(cursor.take(/^\^/));
  let set = readUnion(cursor, fold, true);
  for (;;) {
    const operator = cursor.take(/^(&&|--|~~)/)?.[0];
    if (!operator) break;
    set = combine(regexTextOf(set), operator, regexTextOf(readUnion(cursor, fold, false)));
  }
  cursor.next('a [ is not closed');
  if (!negated) return set;
  return 'items' in set ? { items: set.items, negated: !set.negated } : { expression: `(?:(?!${set.expression})[^])` };
}

/** Rust's intersection (`&&`), difference (`--`) and symmetric difference (`~~`), written with look-aheads. */
function combine(a: string, operator: string, b: string): CharacterSet {
  if (operator === '&&') return { expression: `(?:(?=${b})${a})` };
  if (operator === '--') return { expression: `(?:(?!${b})${a})` };
  return { expression: `(?:(?!${b})${a}|(?!${a})${b})` };
}

function readUnion(cursor: Cursor, fold: boolean, first: boolean): CharacterSet {
  const sets: CharacterSet[] = first && cursor.take(/^\]/) ? [{ items: '\\]' }] : [];
  cursor.skipSpace();
  while (!cursor.take(/^(?=\]|&&|--|~~)/)) {
    sets.push(readItem(cursor, fold));
    cursor.skipSpace();
  }
  if (sets.length === 1) return sets[0]!;
  const plain = sets.flatMap((set) => ('items' in set && !set.negated ? set.items : []));
  if (plain.length === sets.length) return { items: plain.join('') };
  // As a look-ahead, so that a character in two of the sets gives no second way to match.
  return { expression: `(?:(?=${sets.map(regexTextOf).join('|')})[^])` };
}

function readItem(cursor: Cursor, fold: boolean): CharacterSet {
  const posix = cursor.take(new RegExp(`^\\[:(\\^?)(${[...POSIX.keys()].join('|')}):\\]`));
  if (posix) {
    const [, caret, name = ''] = posix;
    return { items: POSIX.get(fold ? name.replace(/lower|upper/, 'alpha') : name)!, negated: caret === '^' };
  }
  if (cursor.take(/^\[/)) return readClass(cursor, fold);
  const readOne = (): string | CharacterSet =>
    cursor.take(/^\\/) ? readEscape(cursor, fold) : cursor.next('a [ is not closed');
  const from = readOne();
  if (typeof from !== 'string') return from;
  const to = cursor.take(/^-(?![\]-])/) ? readOne() : from;
  if (typeof to !== 'string' || codePoint(to) < codePoint(from)) return cursor.fail('a range does not run upwards');
  let items = (from === to ? [from] : [from, to]).map((end) => escaped(end, /[-[\\\]^]/)).join('-');
  const low = codePoint(from);
  const high = codePoint(to);
  for (let code = low; fold && code <= Math.min(high, LAST_CASED); code++) {
    for (const other of otherCases(String.fromCodePoint(code)))
      if (codePoint(other) < low || codePoint(other) > high) items += other;
  }
  return { items: items.replace('ABCDEFGHIJKLMNOPQRSTUVWXYZ', 'A-Z').replace('abcdefghijklmnopqrstuvwxyz', 'a-z') };
}

/** Rust takes a script's bare name, and is lax about case and spaces. */
function propertySet(cursor: Cursor, text: string, negated: boolean, fold: boolean): CharacterSet {
  const [, key, not, value = ''] = /^(?:(.*?)(!?)[=:])?(.*)$/s.exec(text) ?? [];
  const titled = value
    .trim()
    .toLowerCase()
    .replace(/[ -]/g, '_')
    .replace(/(^|_)\w/g, (start) => start.toUpperCase());
  const keys = /^sc(x|ript.?ext)/i.test(key ?? '') ? ['scx='] : ['', 'Script='];
  for (const name of keys.flatMap((prefix) => [value, titled, value.toUpperCase()].map((word) => prefix + word))) {
    try {
      new RegExp(`\\p{${name}}`, 'u');
    } catch {
      continue;
    }
    const folded = fold && /^(L[ult]|(Upper|Lower)(case(_Letter)?)?)$/.test(name) ? 'LC' : name;
    return { items: `\\p{${folded}}`, negated: negated !== Boolean(not) };
  }
  return cursor.fail(`"${text}" is not a Unicode property`);
}

function codePoint(character: string): number {
  return character.codePointAt(0)!;
}

function otherCases(character: string): string {
  const cases = new Set([character.toLowerCase(), character.toUpperCase()]);
  return [...cases].filter((other) => other !== character && [...other].length === 1).join('');
}

function escaped(character: string, special: RegExp): string {
  if (/[\x00-\x1f\x7f\ud800-\udfff]/u.test(character)) return `\\u{${codePoint(character).toString(16)}}`;
  return special.test(character) ? `\\${character}` : character;
}
