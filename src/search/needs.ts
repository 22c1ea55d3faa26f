import { fold, FOLDING, foldLetters } from '../store/snapshot/fold.ts';
import type { Need } from '../store/snapshot/trigrams.ts';
import { needOfAnySpelling } from './spellings.ts';

/**
 * What a path must hold, in terms that suit every snapshot: text has folding 1, which is the finest. The text below
 * `loose` may be spelled in any way. `needFor` turns it into what one index is asked.
 */
export type PathNeed = string | { all: PathNeed[] } | { any: PathNeed[] } | { loose: PathNeed };

/** The empty need, which every path meets. */
export const NOTHING: PathNeed = { all: [] };

export function allOf(needs: PathNeed[]): PathNeed {
  const all = needs.filter((need) => need !== NOTHING);
  return all.length > 1 ? { all } : (all[0] ?? NOTHING);
}

export function anyOf(needs: PathNeed[]): PathNeed {
  const any = [...new Set(needs)];
  if (any.includes(NOTHING)) return NOTHING;
  return any.length > 1 ? { any } : (any[0] ?? NOTHING);
}

/** What a path needs in order to hold this text. The index knows names, so the text is cut at each slash. */
export function needOfText(text: string): PathNeed {
  return allOf(foldLetters(text).split(/[/\0]/).filter(Boolean));
}

/** What to look up in an index that was made with this folding. One from a later Alcove can rule nothing out. */
export function needFor(need: PathNeed, folding: number, isLoose = false): Need {
  if (typeof need === 'string') {
    if (folding === FOLDING) return fold(need);
    if (folding > FOLDING) return { all: [] };
    return isLoose ? needOfAnySpelling(need) : need;
  }
  if ('loose' in need) return needFor(need.loose, folding, true);
  const each = (part: PathNeed): Need => needFor(part, folding, isLoose);
  return 'all' in need ? { all: need.all.map(each) } : { any: need.any.map(each) };
}

/** A set of texts such that every match contains one of them. The longest are chosen. Empty if there is no such set. */
export function cluesOf(need: Need): string[] {
  if (typeof need === 'string') return need === '' ? [] : [need];
  if ('any' in need) {
    const choices = need.any.map(cluesOf);
    return choices.some((clues) => clues.length === 0) ? [] : [...new Set(choices.flat())];
  }
  const worth = (clues: string[]): number =>
    clues.length === 0 ? 0 : clues.reduce((least, clue) => Math.min(least, clue.length), Infinity);
  return need.all.map(cluesOf).reduce((best, clues) => (worth(clues) > worth(best) ? clues : best), []);
}
