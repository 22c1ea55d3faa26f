import { AlcoveError, type Problem, problemOf } from '../base/error.ts';
import type { EntryType } from '../store/snapshot/entry.ts';
import { isAscii, respell, withoutAccents } from '../store/snapshot/fold.ts';
import { escapeRegex, globToRegex } from './glob.ts';
import { fromGrep, withPlainSpellings, withTurkishI, withWordEdges } from './regex-source.ts';

export interface PatternOptions {
  /** Default: `regex`. */
  syntax?: 'regex' | 'fixed' | 'glob';
  /** Default: case counts only in a pattern that has a capital. */
  ignoreCase?: boolean;
  ignoreAccents?: boolean;
  /** Match the last name of the path only. */
  basename?: boolean;
}

/** A test on a path. A caller may make one from a RegExp of its own. */
export interface Pattern {
  regex: RegExp;
  /** Gives the same answers on ASCII text and has the same literals, but is much quicker to compile. */
  asciiRegex?: RegExp;
  basename?: boolean;
  /** What is done to a path before the test. Default: nothing. */
  form?: 'NFC' | 'unaccented';
  /** Set if the regex matches just this text, in the pattern's form and perhaps in any letter case. */
  literal?: string;
  /** Set if the regex is known to be quick on any path. Any other regex runs under a time limit. */
  quick?: boolean;
  /** Only entries of these types pass, whatever their names. Default: all. */
  types?: readonly EntryType[];
  /** Only what does not match passes. It is alone in its group. */
  negated?: boolean;
}

/** Every path matches it. */
export const ANY_PATH: Pattern = { regex: /(?:)/, literal: '', quick: true };

const LONGEST = 10_000;

/** Parts of a regex such as `\W`, whose capitals do not make the search case-sensitive. */
const SYNTAX = /\\[pPu]\{[^}]*\}|\\x\w\w|\\u\w{4}|\\k<\w+>|\\[A-Za-z\\]|\(\?P?<\w+>/g;

/** A short regex with no repeat, group or choice, such as `film.mkv` or `\.iso$`, never backtracks. */
const SIMPLE = /^(?:[^\\*+?()[\]{}|]|\\\W){0,40}$/;

export function inForm(text: string, form: Pattern['form']): string {
  if (form === undefined) return text;
  return form === 'NFC' ? text.normalize() : respell(withoutAccents(text));
}

/** The forms of a path of which one must match. `Straße` is also tried as it is spelled, so that `stra.e` finds it. */
export function formsOf(text: string, form: Pattern['form']): string[] {
  if (form !== 'unaccented') return [inForm(text, form)];
  const unaccented = withoutAccents(text);
  const respelled = respell(unaccented);
  return respelled === unaccented ? [unaccented] : [respelled, unaccented];
}

/** Throws `bad-input` for a pattern that makes no sense. */
export function compilePattern(typed: string, options: PatternOptions = {}): Pattern {
  if (typed.length > LONGEST) throw new AlcoveError('limit', `a pattern is longer than ${LONGEST} characters`);
  const { syntax = 'regex', basename } = options;
  const form = options.ignoreAccents ? 'unaccented' : 'NFC';
  const forced = syntax === 'regex' && typed.startsWith('(?i)');
  const bare = forced ? typed.slice(4) : typed;
  // It is not respelled here: a full-width bracket would become syntax.
  const text = options.ignoreAccents ? withoutAccents(bare) : bare.normalize();
  const letters = syntax === 'regex' ? text.replace(SYNTAX, '') : text;
  const hasCapital = letters !== letters.toLowerCase() || /\\p\{Lu\}|\[:upper:\]/.test(text);
  const flags = forced || (options.ignoreCase ?? !hasCapital) ? 'is' : 's';
  const widen = (source: string): string => {
    // Taking away the accents has made every i a plain one.
    if (options.ignoreAccents) return isAscii(source) ? source : withPlainSpellings(source);
    return flags.includes('i') ? withTurkishI(source) : source;
  };
  const isPlain = syntax === 'regex' && /^(?:[^\\^$.*+?()[\]{}|]|\\[^\w<>])*$/.test(text);
  if (isPlain || syntax === 'fixed') {
    const literal = isPlain ? text.replace(/\\(.)/gs, '$1') : text;
    const regex = new RegExp(widen(escapeRegex(literal)), `${flags}u`);
    const hasOneSpelling = !options.ignoreAccents || (respell(literal) === literal && !/[ﾞﾟ]/.test(literal));
    return { regex, basename, form, literal: hasOneSpelling ? literal : undefined, quick: true };
  }
  const source = fromGrep(syntax === 'glob' ? globToRegex(text) : text);
  try {
    const isGlobOfName = syntax === 'glob' && !/\/./.test(text);
    const widened = widen(source);
    const regex = regexOf(widened, flags);
    const asciiRegex = /\\[<>]/.test(source) ? new RegExp(withWordEdges(widened, 'ascii'), regex.flags) : undefined;
    return { regex, asciiRegex, basename: basename || isGlobOfName, form, quick: SIMPLE.test(source) };
  } catch (error) {
    const cause = (error as Error).message.split(': ').at(-1)!.toLowerCase();
    const asGlob = /^[*?]|\*\*/.test(text) ? 'For a glob, add -g (in a manifest, `syntax: glob`).' : undefined;
    const remedy =
      syntax === 'regex' ? (asGlob ?? 'For plain text, add -F (in a manifest, `syntax: fixed`).') : undefined;
    throw new AlcoveError('bad-input', `"${typed}" is not a ${syntax}: ${cause}`, { remedy });
  }
}

/**
 * The pattern that keeps what `typed` does not match. It always sees the whole path, and a glob that matches a folder
 * also leaves out all below it. What starts with a star is no regex, and so is taken for a glob.
 */
export function compileExclusion(typed: string, options: PatternOptions = {}): Pattern {
  if (typed === '') throw new AlcoveError('usage', 'an empty pattern would exclude everything');
  const { syntax = 'regex' } = options;
  const isGlob = syntax === 'glob' || (syntax === 'regex' && typed.startsWith('*'));
  const pattern = compilePattern(typed, { ...options, syntax: isGlob ? 'glob' : syntax });
  const { source, flags } = pattern.regex;
  const regex = isGlob ? new RegExp(source.replace(/\$$/, '(?![^/])'), flags) : pattern.regex;
  return { ...pattern, regex, basename: false, negated: true };
}

/** What is wrong with a pattern, if anything. */
export function checkPattern(text: string, options?: PatternOptions, compile = compilePattern): Problem | undefined {
  try {
    compile(text, options);
    return undefined;
  } catch (error) {
    return problemOf(error);
  }
}

function regexOf(source: string, flags: string): RegExp {
  try {
    return new RegExp(withWordEdges(source, 'unicode'), `${flags}u`);
  } catch (error) {
    // Without the `u` flag, a lone brace or bracket is plain text, as in grep, so that is tried next. An unknown escape
    // would become plain text too and hide a mistake, so a pattern that has one keeps its error.
    if (/\\[^\W\dbBdDsSwWfnrtvx]/.test(source.replaceAll('\\\\', ''))) throw error;
    return new RegExp(withWordEdges(source, 'ranges'), flags);
  }
}
