import { Cursor } from './cursor.ts';
import { type CharacterSet, literalSource, readClass, readEscape, regexTextOf, wordSet } from './sets.ts';

const MAX_NESTING = 250;
const MAX_CLASSES = 1000;

/** For a JavaScript `RegExp` with the flag `u`. */
export interface Translation {
  source: string;
  ignoreCase: boolean;
}

/** A regex of Rust's, starting with or without its flag `i`. Throws for what Rust would refuse. */
export function translateRegex(pattern: string, ignoreCase: boolean): Translation {
  const { source, cases } = translate(pattern, ignoreCase, false);
  // JavaScript can't change a flag in the middle of a pattern.
  if (cases.size > 1) return { source: translate(pattern, ignoreCase, true).source, ignoreCase: false };
  return { source, ignoreCase: cases.has(true) };
}

/** The same for use without the flag `i`: where the pattern ignores case, both cases are spelled out. */
export function translateCasedRegex(pattern: string): string {
  return translate(pattern, false, true).source;
}

/** `cases` says whether parts of the pattern ignored case, heeded it, or both. */
function translate(pattern: string, ignoreCase: boolean, spellCases: boolean): { source: string; cases: Set<boolean> } {
  const cursor = new Cursor(pattern, ignoreCase ? 'ui' : 'u');
  const cases = new Set<boolean>();

  function sequence(depth: number): string {
    if (depth > MAX_NESTING) cursor.fail('its groups are nested too deeply');
    let source = '';
    for (cursor.skipSpace(); !cursor.ended && !cursor.take(/^(?=\))/); cursor.skipSpace()) {
      const flags = cursor.take(/^\(\?([imsxuU-]+)\)/)?.[1];
      if (flags) setFlags(flags);
      else source += cursor.take(/^\|/) ? '|' : repeated(atom(depth));
    }
    return source;
  }

  function setFlags(text: string): void {
    const [on = '', off = ''] = text.split('-');
    cursor.flags = new Set([...cursor.flags, ...on].filter((flag) => !off.includes(flag)));
  }

  function repeated(source: string): string {
    // JavaScript repeats neither an assertion nor a repetition without a group round it.
    let needsGroup = /^(\^|\$|\(\?<?[=!].*)$/.test(source);
    for (;;) {
      cursor.skipSpace();
      const repeat = cursor.take(/^(?:[*+?]|\{ *(\d+) *(?:, *(\d*) *)?\})\??/);
      if (!repeat) return source;
      if (repeat[2] && Number(repeat[2]) < Number(repeat[1])) cursor.fail(`${repeat[0]} does not run upwards`);
      source = (needsGroup ? `(?:${source})` : source) + repeat[0].replaceAll(' ', '');
      needsGroup = true;
    }
  }

  function atom(depth: number): string {
    if (cursor.take(/^\(/)) return group(depth);
    if (cursor.take(/^[*+?{]/)) cursor.fail('a repetition has nothing to repeat, or is not complete');
    const special = cursor.take(/^(?:[.^$]|\\[AzbB])/)?.[0];
    if (special) return specialSource(special, cursor);
    const fold = spellCases && cursor.flags.has('i');
    const one = readCharacterOrSet(cursor, fold);
    if (typeof one !== 'string' || one.toLowerCase() !== one.toUpperCase()) cases.add(cursor.flags.has('i'));
    return typeof one === 'string' ? literalSource(one, fold) : regexTextOf(one);
  }

  function group(depth: number): string {
    const outer = cursor.flags;
    if (cursor.take(/^\?<?[=!]/)) cursor.fail('look-around is not supported');
    const nonCapturing = cursor.take(/^\?([imsxuU-]*):/);
    if (nonCapturing) setFlags(nonCapturing[1] ?? '');
    else if (!cursor.take(/^\?P?<[\w.[\]]+>/) && cursor.take(/^\?/)) cursor.fail('a group has an unknown flag');
    const inner = sequence(depth + 1);
    cursor.next('a ( is not closed');
    cursor.flags = outer;
    return `(${nonCapturing ? '?:' : ''}${inner})`;
  }

  if (pattern.split('[').length > MAX_CLASSES) cursor.fail('it has too many classes');
  const source = sequence(0);
  if (!cursor.ended) cursor.fail('a ) has no (');
  return { source, cases };
}

function readCharacterOrSet(cursor: Cursor, fold: boolean): string | CharacterSet {
  if (cursor.take(/^\[/)) return readClass(cursor, fold);
  if (cursor.take(/^\\/)) return readEscape(cursor, fold);
  return cursor.next('it ends too soon');
}

function specialSource(special: string, cursor: Cursor): string {
  const word = wordSet(cursor);
  const lines = cursor.flags.has('m');
  const sources: Record<string, string> = {
    '.': cursor.flags.has('s') ? '[^]' : '.',
    '^': lines ? '(?<![^\\n])' : '^',
    $: lines ? '(?![^\\n])' : '$',
    '\\A': '^',
    '\\z': '$',
    '\\b': `(?:(?<=${word})(?!${word})|(?<!${word})(?=${word}))`,
    '\\B': `(?:(?<=${word})(?=${word})|(?<!${word})(?!${word}))`,
  };
  return sources[special]!;
}
