import { distance } from 'fastest-levenshtein';

/** If one word starts with the other, they count as no more than this many edits apart. */
const PREFIX_DISTANCE = 2.5;

/** The candidate for which `word` is most likely a typing mistake, if any is close enough. */
export function nearest(word: string, candidates: Iterable<string>): string | undefined {
  const typed = simplify(word);
  const allowedEdits = Math.max(2, Math.ceil(typed.length / 2.5));
  let best: string | undefined;
  // The fraction lets a prefix through even where only two edits are allowed.
  let bestCost = allowedEdits + 0.6;
  for (const candidate of candidates) {
    const plain = simplify(candidate);
    const isPrefix = typed.length > 2 && plain.length > 2 && (plain.startsWith(typed) || typed.startsWith(plain));
    const edits = distance(typed, plain);
    const cost = isPrefix ? Math.min(edits, PREFIX_DISTANCE) : edits;
    const sharesSomething = cost < Math.max(typed.length, plain.length);
    if (cost < bestCost && sharesSomething) {
      best = candidate;
      bestCost = cost;
    }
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
