/** Finds items by key. It keeps only the keys' hashes, since a map of 30,000 names would take 4 MB. */
export class KeyIndex {
  readonly #keysOf: (position: number) => string[];
  /** Each is a hash times the number of items, plus an item's position. In ascending order. */
  readonly #entries: Float64Array;
  readonly #count: number;

  constructor(count: number, keysOf: (position: number) => string[]) {
    const entries: number[] = [];
    for (let position = 0; position < count; position++) {
      for (const key of keysOf(position)) entries.push(hashOf(key) * count + position);
    }
    this.#entries = new Float64Array(entries).sort();
    this.#keysOf = keysOf;
    this.#count = count;
  }

  /** The positions of the items with this key, in ascending order. */
  get(key: string): number[] {
    const entries = this.#entries;
    const first = hashOf(key) * this.#count;
    let low = 0;
    let high = entries.length;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (entries[middle]! < first) low = middle + 1;
      else high = middle;
    }
    const positions: number[] = [];
    for (; low < entries.length && entries[low]! < first + this.#count; low++) {
      const position = (entries[low]! - first) | 0;
      if (position !== positions.at(-1) && this.#keysOf(position).includes(key)) positions.push(position);
    }
    return positions;
  }
}

/** FNV-1a, cut to 24 bits so that an entry is exact for any number of items. */
function hashOf(key: string): number {
  let hash = 0x811c9dc5;
  for (let at = 0; at < key.length; at++) hash = Math.imul(hash ^ key.charCodeAt(at), 0x01000193);
  return (hash ^ (hash >>> 24)) & 0xffffff;
}
