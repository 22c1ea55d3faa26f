/** How many items at the start of a sorted list pass the test. It is a binary search. */
export function countLeading<T>(items: ArrayLike<T>, passes: (item: T) => boolean): number {
  return countLeadingPlaces(items.length, (at) => passes(items[at]!));
}

/** The same, for a list whose items are made only when they are asked for. */
export function countLeadingPlaces(length: number, passes: (at: number) => boolean): number {
  let low = 0;
  let high = length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (passes(middle)) low = middle + 1;
    else high = middle;
  }
  return low;
}
