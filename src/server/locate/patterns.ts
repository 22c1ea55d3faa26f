// Rewrites locate's patterns as the regexes that `find` takes. Globs and POSIX regexes are read as the GNU C library
// reads them.
import { AlcoveError } from '../../base/error.ts';
import { escapeRegex } from '../../search/glob.ts';

/** A `plain` pattern is a substring, or a glob if it has a wildcard. The other two are POSIX regexes. */
export type Syntax = 'plain' | 'basic' | 'extended';

/** In a bracket expression: `[:digit:]`, `[=a=]` or `[.a.]`. */
const NAMED = String.raw`\[:[^:]*:\]|\[=.=\]|\[\..\.\]`;
const CLASS_NAME = /^\[:(?:alnum|alpha|blank|cntrl|digit|graph|lower|print|punct|space|upper|xdigit):\]$/;

// A `]` that comes first in a bracket expression is a member. Only in a glob does a backslash escape there.
const GLOB_TOKEN = new RegExp(
  String.raw`\\.|\*+|\[(?:[!^]|(?![!^]))(?:\]|(?!\]))(?:\\.|${NAMED}|(?!${NAMED})[^\\\]])*\]|.`,
  'gsu',
);
const REGEX_BRACKETS = String.raw`\[(?:\^|(?!\^))(?:\]|(?!\]))(?:${NAMED}|(?!${NAMED})[^\]])*\]`;
const REGEX_TOKEN = {
  basic: new RegExp(String.raw`\\\{[\d,]*\\\}|\\.|${REGEX_BRACKETS}|.`, 'gsu'),
  extended: new RegExp(String.raw`\{[\d,]*\}|\\.|${REGEX_BRACKETS}|.`, 'gsu'),
};
const MEMBER = {
  glob: new RegExp(String.raw`\\.|${NAMED}|.`, 'gsu'),
  regex: new RegExp(`${NAMED}|.`, 'gsu'),
};

const GNU_CLASSES: Record<string, string> = {
  '\\w': '[[:alnum:]_]',
  '\\W': '[^[:alnum:]_]',
  '\\s': '\\s',
  '\\S': '\\S',
};
const GNU_ANCHORS: Record<string, string> = {
  '\\<': '\\<',
  '\\>': '\\>',
  '\\b': '\\b',
  '\\B': '\\B',
  '\\`': '^',
  "\\'": '$',
};
const MATCHES_NOTHING = '[^\\s\\S]';

/** Throws `bad-input` for a pattern that plocate refuses too. */
export function locateRegex(pattern: string, syntax: Syntax): string {
  try {
    return syntax === 'plain' ? fromPlain(pattern) : fromPosix(pattern, syntax);
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    const sort = syntax === 'plain' ? 'a glob' : `a POSIX ${syntax} regex`;
    throw new AlcoveError('bad-input', `"${pattern}" is not ${sort}: ${error.message}`);
  }
}

function fromPlain(pattern: string): string {
  const tokens: string[] = pattern.match(GLOB_TOKEN) ?? [];
  const parts = tokens.map((token) => {
    if (token.startsWith('*')) return '.*';
    if (token === '?') return '.';
    if (token.startsWith('[')) return fromBrackets(token, 'glob');
    return fromCharacter(token);
  });
  if (!tokens.some((token) => /^[*?[]/.test(token))) return parts.join('');
  // A star at either end only takes the anchor away. That makes `*.pdf` a regex that is known to be quick.
  const anchored = ['^', ...parts, '$'];
  if (parts.at(-1) === '.*') anchored.splice(-2);
  if (parts[0] === '.*') anchored.splice(0, 2);
  return anchored.join('');
}

/** One character that stands for itself, with or without a backslash before it. */
function fromCharacter(token: string): string {
  if (token === '\\') throw new SyntaxError('it ends with a backslash');
  return escapeRegex(token.replace(/^\\/, ''));
}

function fromBrackets(token: string, within: 'glob' | 'regex'): string {
  if (token === '[') throw new SyntaxError('a [ is not closed');
  const isNegated = token[1] === '^' || (within === 'glob' && token[1] === '!');
  const members: string[] = token.slice(isNegated ? 2 : 1, -1).match(MEMBER[within]) ?? [];
  let inside = '';
  for (let member = members.shift(); member !== undefined; member = members.shift()) {
    if (member.startsWith('[:')) {
      if (CLASS_NAME.test(member)) inside += member;
      else if (within === 'glob') return MATCHES_NOTHING;
      else throw new SyntaxError(`${member} is no class`);
      continue;
    }
    const first = codePointOf(member);
    const last = members[0] === '-' && members.length > 1 ? codePointOf(members.splice(0, 2).at(-1) ?? '') : first;
    if (first > last && within === 'regex') throw new SyntaxError('a range runs backwards');
    if (first === last) inside += asMember(first);
    if (first < last) inside += `${asMember(first)}-${asMember(last)}`;
  }
  if (inside === '') return isNegated ? '.' : MATCHES_NOTHING;
  return `[${isNegated ? '^' : ''}${inside}]`;
}

function codePointOf(member: string): number {
  return member.replace(/^(?:\\|\[[=.])(?=.)/s, '').codePointAt(0) ?? 0;
}

function asMember(codePoint: number): string {
  const character = String.fromCodePoint(codePoint);
  return '\\[]^-:'.includes(character) ? `\\x${codePoint.toString(16)}` : character;
}

/** The pieces of a group so far. */
type Pieces = { source: string; is: 'atom' | 'repeat' | 'anchor' | 'choice' }[];

function fromPosix(pattern: string, syntax: 'basic' | 'extended'): string {
  const isBasic = syntax === 'basic';
  const typed: string[] = pattern.match(REGEX_TOKEN[syntax]) ?? [];
  const tokens = isBasic ? typed.map(asExtended) : typed;
  const outer: Pieces[] = [];
  let pieces: Pieces = [];
  const add = (is: Pieces[number]['is'], source: string): void => void pieces.push({ is, source });
  const joined = (): string => pieces.map(({ source }) => source).join('');

  for (const [at, token] of tokens.entries()) {
    const previous = pieces.at(-1);
    if (/^[*+?{]/.test(token)) {
      if (previous?.is === 'atom' || previous?.is === 'repeat') {
        // JavaScript would read `a+?` as one lazy repeat, and refuses `a**`.
        const repeated = previous.is === 'repeat' ? `(?:${previous.source})` : previous.source;
        pieces.pop();
        add('repeat', repeated + repeatOf(token));
      } else if (isBasic && !token.startsWith('{')) {
        add('atom', escapeRegex(token));
      } else {
        throw new SyntaxError(`there is nothing before ${typed[at]} to repeat`);
      }
    } else if (token === '(') {
      outer.push(pieces);
      pieces = [];
    } else if (token === ')' && (isBasic || outer.length > 0)) {
      const group = `(${joined()})`;
      pieces = outer.pop() ?? fail('a group is closed that was not opened');
      add('atom', group);
    } else if (token === '|') {
      add('choice', token);
    } else if (token === '^' && (!isBasic || !previous || previous.is === 'choice')) {
      add('anchor', token);
    } else if (token === '$' && (!isBasic || [undefined, ')', '|'].includes(tokens[at + 1]))) {
      add('anchor', token);
    } else if (Object.hasOwn(GNU_ANCHORS, token)) {
      add('anchor', GNU_ANCHORS[token] ?? '');
    } else {
      add('atom', atomOf(token));
    }
  }
  if (outer.length > 0) fail('a group is not closed');
  return joined();
}

/** In a basic regex, these characters are operators with a backslash and text without one. */
function asExtended(token: string): string {
  if (/^\\[()|+?{]/.test(token)) return token.replaceAll('\\', '');
  return '()|+?{'.includes(token) ? `\\${token}` : token;
}

function repeatOf(token: string): string {
  if (!token.startsWith('{')) return token;
  const [, least, comma = '', most = ''] = /^\{(?!\})(\d*)(?:(,)(\d*))?\}$/.exec(token) ?? [];
  if (least === undefined || (most !== '' && Number(least) > Number(most))) fail('a count in braces is wrong');
  return `{${Number(least)}${comma}${most}}`;
}

function atomOf(token: string): string {
  if (token === '.') return token;
  if (token.startsWith('[')) return fromBrackets(token, 'regex');
  // The group keeps a digit that follows out of the number.
  if (/^\\[1-9]$/.test(token)) return `(?:${token})`;
  return GNU_CLASSES[token] ?? fromCharacter(token);
}

function fail(cause: string): never {
  throw new SyntaxError(cause);
}
