import { AlcoveError, type Problem, problemOf } from '../base/error.ts';
import { withoutAccents } from '../store/snapshot/fold.ts';
import { escapeRegex, globToRegex } from './glob.ts';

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
  basename?: boolean;
  /** What is done to a path before the test. Default: nothing. */
  form?: 'NFC' | 'unaccented';
  /** Set if the regex matches just this text. */
  literal?: string;
  /** Set if the regex is known to be quick on any path. Any other regex runs under a time limit. */
  quick?: boolean;
  /** No folder passes, whatever its name. It counts where all of a group's patterns say so. */
  noFolders?: boolean;
}

const LONGEST = 10_000;

const POSIX_CLASSES: Record<string, string> = {
  alnum: '\\p{L}\\p{Nd}',
  alpha: '\\p{L}',
  ascii: '\\x00-\\x7f',
  blank: ' \\t',
  cntrl: '\\p{Cc}',
  digit: '0-9',
  graph: '\\p{L}\\p{M}\\p{N}\\p{P}\\p{S}',
  lower: '\\p{Ll}',
  print: '\\P{Cc}',
  punct: '\\p{P}\\p{S}',
  space: '\\s',
  upper: '\\p{Lu}',
  word: '\\w',
  xdigit: '0-9A-Fa-f',
};

/** Parts of a regex such as `\W`, whose capitals do not make the search case-sensitive. */
const SYNTAX = /\\[pPu]\{[^}]*\}|\\x\w\w|\\u\w{4}|\\k<\w+>|\\[A-Za-z\\]|\(\?P?<\w+>/g;

/** An escape, or a class as grep reads it: a `]` that comes first in one is a member. */
const CLASS = /\\.|\[\^?\]?(?:\[:\w+:\]|\\.|[^\\\]])*\]/gs;

/** A short regex with no repeat, group or choice, such as `film.mkv` or `\.iso$`, never backtracks. */
const SIMPLE = /^(?:[^\\*+?()[\]{}|]|\\\W){0,40}$/;

export function inForm(text: string, form: Pattern['form']): string {
  if (form === undefined) return text;
  return form === 'NFC' ? text.normalize() : withoutAccents(text);
}

/** Throws `bad-input` for a pattern that makes no sense. */
export function compilePattern(typed: string, options: PatternOptions = {}): Pattern {
  if (typed.length > LONGEST) throw new AlcoveError('limit', `a pattern is longer than ${LONGEST} characters`);
  const { syntax = 'regex', basename } = options;
  const form = options.ignoreAccents ? 'unaccented' : 'NFC';
  const forced = syntax === 'regex' && typed.startsWith('(?i)');
  const text = inForm(forced ? typed.slice(4) : typed, form);
  const letters = syntax === 'regex' ? text.replace(SYNTAX, '') : text;
  const hasCapital = letters !== letters.toLowerCase() || /\\p\{Lu\}|\[:upper:\]/.test(text);
  const flags = forced || (options.ignoreCase ?? !hasCapital) ? 'is' : 's';
  const isPlain = syntax === 'regex' && /^(?:[^\\^$.*+?()[\]{}|]|\\[^\w<>])*$/.test(text);
  if (isPlain || syntax === 'fixed') {
    const literal = isPlain ? text.replace(/\\(.)/gs, '$1') : text;
    return { regex: new RegExp(escapeRegex(literal), `${flags}u`), basename, form, literal, quick: true };
  }
  const source = fromGrep(syntax === 'glob' ? globToRegex(text) : text);
  try {
    const isGlobOfName = syntax === 'glob' && !/\/./.test(text);
    return { regex: regexOf(source, flags), basename: basename || isGlobOfName, form, quick: SIMPLE.test(source) };
  } catch (error) {
    const cause = (error as Error).message.split(': ').at(-1)!.toLowerCase();
    const asGlob = /^[*?]|\*\*/.test(text) ? 'For a glob, add -g (in a manifest, `syntax: glob`).' : undefined;
    const remedy =
      syntax === 'regex' ? (asGlob ?? 'For plain text, add -F (in a manifest, `syntax: fixed`).') : undefined;
    throw new AlcoveError('bad-input', `"${typed}" is not a ${syntax}: ${cause}`, { remedy });
  }
}

/** What is wrong with a pattern, if anything. */
export function checkPattern(text: string, options?: PatternOptions): Problem | undefined {
  try {
    compilePattern(text, options);
    return undefined;
  } catch (error) {
    return problemOf(error);
  }
}

/** Takes what people write for grep, and JavaScript lacks or refuses: `[[:digit:]]`, `\<word\>`, `\-`, `[^]]`. */
function fromGrep(source: string): string {
  const bracketed = source.replace(CLASS, (all) => all.replace(/^(\[\^?)\](?=.)/s, '$1\\]'));
  return bracketed.replace(/\\(.)|\[:(\w+):\](?=.*\])/gs, (all, escaped: string = '', name?: string) => {
    if (name !== undefined) return Object.hasOwn(POSIX_CLASSES, name) ? POSIX_CLASSES[name]! : all;
    if (escaped === '<') return '\\b(?=\\w)';
    if (escaped === '>') return '\\b(?<=\\w)';
    return /[ !"#%&',:;=@_`~-]/.test(escaped) ? `\\x${escaped.charCodeAt(0).toString(16)}` : all;
  });
}

function regexOf(source: string, flags: string): RegExp {
  try {
    return new RegExp(source, `${flags}u`);
  } catch (error) {
    // Without the `u` flag, a lone brace or bracket is plain text, as in grep, so that is tried next. An unknown escape
    // would become plain text too and hide a mistake, so a pattern that has one keeps its error.
    if (/\\[^\W\dbBdDsSwWfnrtvx]/.test(source.replaceAll('\\\\', ''))) throw error;
    return new RegExp(source, flags);
  }
}
