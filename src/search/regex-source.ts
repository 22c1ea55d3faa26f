// Rewrites the source of a regex, so that it means what its author expects in any script.
import { plainSpelling, SPECIAL_SOURCE } from '../store/snapshot/fold.ts';
import { escapeRegex } from './glob.ts';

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

/** An escape, or a class as grep reads it: a `]` that comes first in one is a member. */
const CLASS = /\\.|\[\^?\]?(?:\[:\w+:\]|\\.|[^\\\]])*\]/gs;

/** The parts of a JavaScript regex whose letters are not text to match: escapes, classes, and the heads of groups. */
const NOT_TEXT = String.raw`\\[pPu]\{[^}]*\}|\\k<[^>]*>|\\c?.|\[(?:\\.|[^\\\]])*\]|\(\?<[^=!][^>]*>|\(\?[a-z-]+:`;

const WORD_CHARACTER = '[\\p{L}\\p{M}\\p{N}_]';

/** Takes what people write for grep, and JavaScript lacks or refuses: `[[:digit:]]`, `\-`, `[^]]`. */
export function fromGrep(source: string): string {
  const bracketed = source.replace(CLASS, (all) => all.replace(/^(\[\^?)\](?=.)/s, '$1\\]'));
  return bracketed.replace(/\\(.)|\[:(\w+):\](?=.*\])/gs, (all, escaped: string = '', name?: string) => {
    if (name !== undefined) return Object.hasOwn(POSIX_CLASSES, name) ? POSIX_CLASSES[name]! : all;
    return /[ !"#%&',:;=@_`~-]/.test(escaped) ? `\\x${escaped.charCodeAt(0).toString(16)}` : all;
  });
}

/**
 * Writes out `\<` and `\>`. JavaScript's `\b` knows only ASCII, so it is taken for one of them where it stands next to
 * another letter, as in `\büber`. A regex without the `u` flag needs its `letters` as `ranges`.
 */
export function withWordEdges(source: string, letters: 'unicode' | 'ranges' | 'ascii'): string {
  if (!/\\[<>b]/.test(source)) return source;
  const word = { unicode: () => WORD_CHARACTER, ranges: wordCharacterWithoutUnicode, ascii: () => '\\w' }[letters]();
  return source.replace(new RegExp(NOT_TEXT, 'gs'), (token, at: number) => {
    if (token.startsWith('['))
      return token.replace(/\\(.)/gs, (all, each: string) => ('<>'.includes(each) ? each : all));
    if (!/^\\[<>b]$/.test(token)) return token;
    const before = source.slice(0, at);
    const after = source.slice(at + token.length);
    const starts = token === '\\<' || (token === '\\b' && isOtherLetter(after.charAt(0)));
    const ends = token === '\\>' || (token === '\\b' && isOtherLetter(before.slice(-1)));
    if (!starts && !ends) return token;
    // So large a class is slow to compile. It is left out on a side where the regex itself has a letter.
    if (starts) return `(?<!${word})${/^\w(?![*?{])/.test(after) ? '' : `(?=${word})`}`;
    return `${/(?:^|[^\\])[g-z]$/i.test(before) ? '' : `(?<=${word})`}(?!${word})`;
  });
}

function isOtherLetter(character: string): boolean {
  return character > '\x7f' && /[\p{L}\p{M}]/u.test(character);
}

/** Without the `u` flag there is no `\p`, so the class is written as ranges. */
function wordCharacterWithoutUnicode(): string {
  const characters = Array.from({ length: 0x10000 }, (_, code) => String.fromCharCode(code)).join('');
  const runs = characters.match(new RegExp(`${WORD_CHARACTER}+`, 'gu')) ?? [];
  return `[${runs.map((run) => `${run.charAt(0)}-${run.slice(-1)}`).join('')}]`;
}

/** For a regex that ignores case. Turkish pairs i with İ and ı with I, and others i with I, so all four match each other. */
export function withTurkishI(source: string): string {
  if (!/[iIİı]/.test(source)) return source;
  return source.replace(new RegExp(`${NOT_TEXT}|[iIİı]`, 'gs'), (token) => {
    if (token.length === 1) return '[iİı]';
    return /^\[(?!\^).*[İı]/s.test(token) ? `(?:${token}|[iİı])` : token;
  });
}

/** For a regex that ignores accents: `ß` also matches `ss`, and `（` also matches a plain bracket. */
export function withPlainSpellings(source: string): string {
  return source.replace(
    new RegExp(`${NOT_TEXT}|(${SPECIAL_SOURCE})`, 'gs'),
    (token, special: string | undefined, at: number) => {
      if (special === undefined) return token;
      return `(?:${special}|${escapeRegex(plainSpelling(special, source.charAt(at + special.length)))})`;
    },
  );
}
