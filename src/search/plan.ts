import { fold } from '../store/snapshot/fold.ts';
import type { Need } from '../store/snapshot/trigrams.ts';
import { escapeRegex } from './glob.ts';
import { nameRegexOf } from './name-regex.ts';
import { allOf, anyOf, cluesOf, needOfText, NOTHING } from './needs.ts';
import { inForm, type Pattern } from './pattern.ts';
import { needOfRegex } from './regex-needs.ts';

/** Picks out the names of a block that may make a match, so that no other entry's path has to be built. */
export interface Sieve {
  /** Global, and never matches NUL or nothing. */
  regex: RegExp;
  /** What the block's names become before the regex sees them. */
  prepare(names: string, ascii: boolean): string;
  /** Whether what lies below such a name is picked out too. */
  inherited: boolean;
  /** Whether all that it picks out are matches. */
  exact: boolean;
}

/** How to avoid work: which blocks need not be read, and which paths need not be tested. */
export interface Plan {
  need: Need;
  sieve: Sieve | undefined;
}

/** A match passes one pattern of each group. */
export async function planFor(groups: Pattern[][]): Promise<Plan> {
  const studied = await Promise.all(groups.map((group) => Promise.all(group.map(study))));
  const need = allOf(studied.map((group) => anyOf(group.map((plan) => plan.need))));
  const clues = cluesOf(need);
  const own = studied.find((group) => group.length === 1 && group[0]!.sieve)?.[0]!.sieve;
  if (own?.exact && groups.length === 1) return { need, sieve: own };
  if (clues.length === 0 || (own && clues.some((clue) => clue.length < 3)))
    return { need, sieve: own && { ...own, exact: false } };
  const regex = new RegExp(clues.map(escapeRegex).join('|'), 'g');
  const prepare = (names: string, ascii: boolean): string => (ascii ? names.toLowerCase() : fold(names));
  return { need, sieve: { regex, prepare, inherited: true, exact: false } };
}

async function study({ regex: { source, flags }, literal, form, basename }: Pattern): Promise<Plan> {
  const sieveOf = (regex: RegExp | undefined, exact: boolean): Sieve | undefined =>
    regex && { regex, prepare: (names, ascii) => (ascii ? names : inForm(names, form)), inherited: !basename, exact };
  if (literal !== undefined) {
    const regex = /^[^/\0]+$/.test(literal) ? new RegExp(source, `${flags}g`) : undefined;
    return { need: needOfText(literal), sieve: sieveOf(regex, true) };
  }
  const unplanned = { need: NOTHING, sieve: undefined };
  if (flags.includes('v')) return unplanned;
  const { RegExpParser } = await import('@eslint-community/regexpp');
  try {
    // Later editions add flags for single groups, under which a part would not mean the same alone.
    const tree = new RegExpParser({ ecmaVersion: 2024 }).parsePattern(source, 0, source.length, {
      unicode: flags.includes('u'),
    });
    return { need: needOfRegex(tree), sieve: sieveOf(nameRegexOf(tree, flags), false) };
  } catch {
    // Too deep for the stack, or too new.
    return unplanned;
  }
}
