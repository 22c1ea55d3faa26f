/** The words of a key: the first 128 bits of a hash, with the size mixed in. */
const WORDS = 4;
const DIGITS_PER_WORD = 8;

/** Numbers the distinct contents of many files. It takes about 30 bytes for each, where a Map of hashes would take 150. */
export class ContentNumbers {
  count = 0;
  readonly #keys: Int32Array;
  /** Open addressing. A slot holds a number plus one, or 0. */
  readonly #slots: Int32Array;
  readonly #key = new Int32Array(WORDS);
  #latestFound = -1;

  /** `most` is how many contents there can be. Memory that is not used is never touched. */
  constructor(most: number) {
    this.#keys = new Int32Array(most * WORDS);
    this.#slots = new Int32Array(2 ** Math.ceil(Math.log2(2 * most + 2)));
  }

  /** The number of these contents, which is `count` if they are new. */
  add(hash: string, size: number): number {
    this.#setKey(hash, size);
    const slot = this.#slotOfKey();
    if (this.#slots[slot] === 0) {
      this.#keys.set(this.#key, this.count * WORDS);
      this.#slots[slot] = ++this.count;
    }
    return this.#slots[slot]! - 1;
  }

  find(hash: string, size: number): number | undefined {
    this.#setKey(hash, size);
    // A backup mostly has its files in the order of the source, and this guess spares two misses of the processor's cache.
    const guess = this.#latestFound + 1;
    const number = guess < this.count && this.#isKeyOf(guess) ? guess : this.#slots[this.#slotOfKey()]! - 1;
    if (number < 0) return undefined;
    this.#latestFound = number;
    return number;
  }

  #setKey(hash: string, size: number): void {
    const key = this.#key;
    for (let word = 0; word < WORDS; word++) key[word] = wordOf(hash, word);
    key[WORDS - 1]! ^= size;
  }

  /** The slot that has the key, or else the free one where it belongs. */
  #slotOfKey(): number {
    const mask = this.#slots.length - 1;
    let slot = firstSlot(this.#key) & mask;
    while (this.#slots[slot] !== 0 && !this.#isKeyOf(this.#slots[slot]! - 1)) slot = (slot + 1) & mask;
    return slot;
  }

  #isKeyOf(number: number): boolean {
    const key = this.#key;
    const keys = this.#keys;
    const at = number * WORDS;
    return keys[at] === key[0] && keys[at + 1] === key[1] && keys[at + 2] === key[2] && keys[at + 3] === key[3];
  }
}

/** Real hashes are as good as random, but an imported catalog may have anything in their place. */
function firstSlot(key: Int32Array): number {
  const mixed = Math.imul(key[0]! ^ key[1]! ^ key[2]! ^ key[3]!, 0x9e3779b1);
  return mixed ^ (mixed >>> 15);
}

function wordOf(hash: string, word: number): number {
  let value = 0;
  for (let at = word * DIGITS_PER_WORD; at < (word + 1) * DIGITS_PER_WORD; at++) {
    const code = hash.charCodeAt(at);
    // The low four bits of `0` to `9` are their values. Those of `a` to `f` are 1 to 6.
    value = (value << 4) | ((code & 15) + (code >> 6) * 9);
  }
  return value;
}
