/** The words of a key: the first 128 bits of a hash, with the size mixed in. */
const WORDS = 4;
const DIGITS_PER_WORD = 8;

/** Numbers the distinct contents of many files. It takes about 30 bytes for each, where a Map of hashes would take 150. */
export class ContentNumbers {
  count = 0;
  #keys = new Int32Array(1024 * WORDS);
  /** Open addressing. A slot holds a number plus one, or 0. */
  #slots = new Int32Array(2048);
  readonly #key = new Int32Array(WORDS);

  /** The number of these contents, which is `count` if they are new. */
  add(hash: string, size: number): number {
    const known = this.find(hash, size);
    if (known !== undefined) return known;
    if (this.count * WORDS === this.#keys.length) this.#grow();
    this.#keys.set(this.#key, this.count * WORDS);
    this.#enter(this.count);
    return this.count++;
  }

  find(hash: string, size: number): number | undefined {
    const key = this.#key;
    for (let word = 0; word < WORDS; word++) key[word] = wordOf(hash, word);
    key[WORDS - 1]! ^= size;
    const keys = this.#keys;
    const mask = this.#slots.length - 1;
    for (let slot = firstSlot(key, 0) & mask; this.#slots[slot] !== 0; slot = (slot + 1) & mask) {
      const number = this.#slots[slot]! - 1;
      const at = number * WORDS;
      const isSame = keys[at] === key[0] && keys[at + 1] === key[1] && keys[at + 2] === key[2];
      if (isSame && keys[at + 3] === key[3]) return number;
    }
    return undefined;
  }

  #enter(number: number): void {
    const mask = this.#slots.length - 1;
    let slot = firstSlot(this.#keys, number * WORDS) & mask;
    while (this.#slots[slot] !== 0) slot = (slot + 1) & mask;
    this.#slots[slot] = number + 1;
  }

  #grow(): void {
    const keys = new Int32Array(this.#keys.length * 2);
    keys.set(this.#keys);
    this.#keys = keys;
    this.#slots = new Int32Array(this.#slots.length * 2);
    for (let number = 0; number < this.count; number++) this.#enter(number);
  }
}

/** Real hashes are as good as random, but an imported catalog may have anything in their place. */
function firstSlot(keys: Int32Array, at: number): number {
  const mixed = Math.imul(keys[at]! ^ keys[at + 1]! ^ keys[at + 2]! ^ keys[at + 3]!, 0x9e3779b1);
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
