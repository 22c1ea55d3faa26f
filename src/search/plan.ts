import type { RegExpParser } from '@eslint-community/regexpp';
import { fold, FOLDING } from '../store/snapshot/fold.ts';
import { escapeRegex } from './glob.ts';
import { nameRegexOf } from './name-regex.ts';
import { allOf, anyOf, cluesOf, needFor, needOfText, NOTHING, type PathNeed } from './needs.ts';
import { formsOf, inForm, type Pattern } from './pattern.ts';
import { needOfRegex } from './regex-needs.ts';
import { withTimeLimit } from './time-limit.ts';

/** Picks out the names of a block that may make a match, so that no other entry's path has to be built. */
export interface Sieve {
  /** Global. What it matches lies in one name, and is not empty, but may start with the NUL before that name. */
  regex: RegExp;
  /** Set if the regex matches just these bytes, in names that are in the composed form. */
  bytes?: Buffer;
  /** What the block's names become before the regex sees them. Undefined if the sieve does not suit this block. */
  prepare(names: string, ascii: boolean): string | undefined;
  /** Whether what lies below such a name is picked out too. */
  inherited: boolean;
  /** Whether all that it picks out are matches. */
  exact: boolean;
  /**
   * Set for a text with a slash in it, such as `lib/x`. The sieve picks out the names in which that text may end. If the path
   * of one matches, so does all that lies below it.
   */
  picksEnds?: boolean;
  /** It is as quick as a search for a plain clue, and picks out fewer names, as that of `\.conf$` does. */
  beatsClues?: boolean;
}

/** How to avoid work: which blocks need not be read, and which paths need not be tested. */
export interface Plan {
  need: PathNeed;
  sieve: Sieve | undefined;
  /** No path that is all ASCII matches. */
  needsNonAscii?: boolean;
}

/** The shortest text that the index can look up. */
const TRIGRAM = 3;
const PLANNING_LIMIT_MS = 5000;
/** A character that matches no ASCII one in any letter case. İ, ı, the long s and the Kelvin sign do. */
const NEVER_ASCII = /[^\0-\x7f\u0130\u0131\u017f\u212a]/;
const NO_PLAN: Plan = { need: NOTHING, sieve: undefined };

/** A match passes one pattern of each group. */
export async function planFor(groups: Pattern[][]): Promise<Plan> {
  const hasRegex = groups.flat().some(({ literal, negated }) => literal === undefined && !negated);
  // Later editions add flags for single groups, under which a part would not mean the same alone.
  const parser = hasRegex
    ? new (await import('@eslint-community/regexpp')).RegExpParser({ ecmaVersion: 2024 })
    : undefined;
  const planEach = (): Plan[][] => groups.map((group) => group.map((pattern) => planOf(pattern, parser)));
  // Planning tries out parts of a regex, and a part can run away just as the whole can.
  const plans = mayRunAway(groups) ? withTimeLimit(PLANNING_LIMIT_MS, planEach) : planEach();
  const areCluesInLastName = groups.flat().every(({ basename, negated }) => basename || negated);
  const plan = combined(plans, areCluesInLastName);
  const [only, other] = groups.flat();
  const needsNonAscii = groups.some((group) =>
    group.every(({ literal = '', negated }) => !negated && NEVER_ASCII.test(literal)),
  );
  return { need: plan.need, sieve: (only && !other && sieveOfEnds(only)) || plan.sieve, needsNonAscii };
}

/** Whether one of the patterns could take unbounded time. */
export function mayRunAway(groups: Pattern[][]): boolean {
  return groups.flat().some(({ quick }) => !quick);
}

function combined(groups: Plan[][], areCluesInLastName: boolean): Plan {
  const need = allOf(groups.map((group) => anyOf(group.map((plan) => plan.need))));
  // Every match passes a pattern that is alone in its group, so that pattern's sieve serves for the whole query.
  const ownSieve = groups.find((group) => group.length === 1 && group[0]?.sieve)?.[0]?.sieve;
  if (ownSieve?.exact && groups.length === 1) return { need, sieve: ownSieve };
  const clues = cluesOf(needFor(need, FOLDING));
  const hasPoorClues = clues.length === 0 || clues.some((clue) => clue.length < TRIGRAM);
  if (ownSieve && (hasPoorClues || (groups.length === 1 && ownSieve.beatsClues))) {
    return { need, sieve: { ...ownSieve, exact: false } };
  }
  if (clues.length === 0) return { need, sieve: undefined };
  const regex = new RegExp(clues.map(escapeRegex).join('|'), 'g');
  const prepare = (names: string, ascii: boolean): string => (ascii ? names.toLowerCase() : fold(names));
  return { need, sieve: { regex, prepare, inherited: !areCluesInLastName, exact: false } };
}

/** The sieve for a text that has a slash before its last part. That part must start a name. */
function sieveOfEnds(pattern: Pattern): Sieve | undefined {
  const { literal = '', regex, form, basename } = pattern;
  if (basename || pattern.negated || pattern.types || !/^[^\0]*\/[^/\0]+$/.test(literal)) return undefined;
  const lastPart = regex.source.slice(regex.source.lastIndexOf('/') + 1);
  return {
    regex: new RegExp(`\\x00${lastPart}`, `${regex.flags}g`),
    prepare: (names, ascii) => (ascii ? names : inForm(names, form)),
    bytes: bytesOf(`\0${literal.slice(literal.lastIndexOf('/') + 1)}`, pattern),
    inherited: true,
    exact: true,
    picksEnds: true,
  };
}

/** The bytes of a pattern's text, if it has no other spelling in a composed name. */
function bytesOf(text: string, { regex, form }: Pattern): Buffer | undefined {
  return form === 'NFC' && !regex.ignoreCase && text.isWellFormed() ? Buffer.from(text) : undefined;
}

function planOf(pattern: Pattern, parser?: RegExpParser): Plan {
  const { literal, form, basename } = pattern;
  if (pattern.negated) return NO_PLAN;
  // The two regexes differ only in their word edges, on which no plan relies.
  const { source, flags } = pattern.asciiRegex ?? pattern.regex;
  const prepare = (names: string, ascii: boolean): string | undefined => {
    if (ascii) return names;
    if (literal !== undefined) return inForm(names, form);
    const [first, second] = formsOf(names, form);
    return second === undefined ? first : undefined;
  };
  const sieveOf = (regex: RegExp | undefined, exact: boolean): Sieve | undefined =>
    regex && { regex, prepare, inherited: !basename, exact, beatsClues: pattern.quick && form === 'NFC' };
  const inAnySpelling = (need: PathNeed): PathNeed =>
    form === 'unaccented' && need !== NOTHING ? { loose: need } : need;
  if (literal !== undefined) {
    const regex = /^[^/\0]+$/.test(literal) ? new RegExp(source, `${flags}g`) : undefined;
    const sieve = sieveOf(regex, true);
    return { need: inAnySpelling(needOfText(literal)), sieve: sieve && { ...sieve, bytes: bytesOf(literal, pattern) } };
  }
  if (!parser || flags.includes('v')) return NO_PLAN;
  try {
    const tree = parser.parsePattern(source, 0, source.length, { unicode: flags.includes('u') });
    return { need: inAnySpelling(needOfRegex(tree)), sieve: sieveOf(nameRegexOf(tree, flags), false) };
  } catch {
    // The regex is nested too deeply for the stack, or uses syntax that the parser does not know.
    return NO_PLAN;
  }
}
