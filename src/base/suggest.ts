import { distance } from 'fastest-levenshtein';

/** The candidate that `word` is most likely a slip for, if any is near. */
export function nearest(word: string, candidates: Iterable<string>): string | undefined {
  const typed = simplify(word);
  let best: string | undefined;
  let least = Math.max(2, Math.ceil(typed.length / 2.5)) + 0.6;
  for (const candidate of candidates) {
    const plain = simplify(candidate);
    const related = typed.length > 2 && plain.length > 2 && (plain.startsWith(typed) || typed.startsWith(plain));
    const cost = Math.min(distance(typed, plain), related ? 2.5 : Infinity);
    if (cost < least && cost < Math.max(typed.length, plain.length)) [best, least] = [candidate, cost];
  }
  return best;
}

/** A remedy that names the nearest candidate. */
export function didYouMean(word: string, candidates: Iterable<string>): string | undefined {
  const near = nearest(word, candidates);
  return near === undefined ? undefined : `Did you mean "${near}"?`;
}

function simplify(word: string): string {
  return word.slice(0, 100).toLowerCase().replace(/[-_ ]/g, '');
}
