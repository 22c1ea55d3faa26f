import { fold } from '../store/snapshot/fold.ts';
import type { Need } from '../store/snapshot/trigrams.ts';

/** The empty need, which every path meets. */
export const NOTHING: Need = { all: [] };

export function allOf(needs: Need[]): Need {
  const all = needs.filter((need) => need !== NOTHING);
  return all.length > 1 ? { all } : (all[0] ?? NOTHING);
}

export function anyOf(needs: Need[]): Need {
  const any = [...new Set(needs)];
  if (any.includes(NOTHING)) return NOTHING;
  return any.length > 1 ? { any } : (any[0] ?? NOTHING);
}

/** What a path needs in order to hold this text. The index knows names, so the text is cut at each slash. */
export function needOfText(text: string): Need {
  return allOf(fold(text).split(/[/\0]/).filter(Boolean));
}

/** A set of texts such that every match contains one of them. The longest are chosen. Empty if there is no such set. */
export function cluesOf(need: Need): string[] {
  if (typeof need === 'string') return [need];
  if ('any' in need) return need.any.flatMap(cluesOf);
  const worth = (clues: string[]): number =>
    clues.length === 0 ? 0 : clues.reduce((least, clue) => Math.min(least, clue.length), Infinity);
  return need.all.map(cluesOf).reduce((best, clues) => (worth(clues) > worth(best) ? clues : best), []);
}
