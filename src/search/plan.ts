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
  /** Global, and never matches NUL or nothing. */
  regex: RegExp;
  /** What the block's names become before the regex sees them. Undefined if the sieve does not suit this block. */
  prepare(names: string, ascii: boolean): string | undefined;
  /** Whether what lies below such a name is picked out too. */
  inherited: boolean;
  /** Whether all that it picks out are matches. */
  exact: boolean;
}

/** How to avoid work: which blocks need not be read, and which paths need not be tested. */
export interface Plan {
  need: PathNeed;
  sieve: Sieve | undefined;
}

/** The shortest text that the index can look up. */
const TRIGRAM = 3;
const PLANNING_LIMIT_MS = 5000;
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
  return combined(mayRunAway(groups) ? withTimeLimit(PLANNING_LIMIT_MS, planEach) : planEach());
}

/** Whether one of the patterns could take unbounded time. */
export function mayRunAway(groups: Pattern[][]): boolean {
  return groups.flat().some(({ quick }) => !quick);
}

function combined(groups: Plan[][]): Plan {
  const need = allOf(groups.map((group) => anyOf(group.map((plan) => plan.need))));
  // Every match passes a pattern that is alone in its group, so that pattern's sieve serves for the whole query.
  const ownSieve = groups.find((group) => group.length === 1 && group[0]?.sieve)?.[0]?.sieve;
  if (ownSieve?.exact && groups.length === 1) return { need, sieve: ownSieve };
  const clues = cluesOf(needFor(need, FOLDING));
  if (ownSieve && (clues.length === 0 || clues.some((clue) => clue.length < TRIGRAM))) {
    return { need, sieve: { ...ownSieve, exact: false } };
  }
  if (clues.length === 0) return { need, sieve: undefined };
  const regex = new RegExp(clues.map(escapeRegex).join('|'), 'g');
  const prepare = (names: string, ascii: boolean): string => (ascii ? names.toLowerCase() : fold(names));
  return { need, sieve: { regex, prepare, inherited: true, exact: false } };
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
    regex && { regex, prepare, inherited: !basename, exact };
  const inAnySpelling = (need: PathNeed): PathNeed =>
    form === 'unaccented' && need !== NOTHING ? { loose: need } : need;
  if (literal !== undefined) {
    const regex = /^[^/\0]+$/.test(literal) ? new RegExp(source, `${flags}g`) : undefined;
    return { need: inAnySpelling(needOfText(literal)), sieve: sieveOf(regex, true) };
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
