// Scans look files up by numeric keys. A `Map` with a million of them would take several times the memory, on the heap.

const TWO_32 = 2 ** 32;

/** Hashes whole numbers to a key of 52 bits that is never 0. Link groups are made by it and exported, so it must not change. */
export function keyOf(a: number, b: number, c: number, d = 0): number {
  const high = mix(mix(mix(mix(0x243f6a88, a, 0x9e3779b1), b, 0x9e3779b1), c, 0x9e3779b1), d, 0x9e3779b1);
  const low = mix(mix(mix(mix(0x13198a2e, a, 0x85ebca6b), b, 0x85ebca6b), c, 0x85ebca6b), d, 0x85ebca6b);
  return (high >>> 12) * TWO_32 + (low >>> 0) || 1;
}

export function keyOfText(text: string): number {
  let key = 1;
  for (let at = 0; at < text.length; at++) key = keyOf(key, text.charCodeAt(at), at);
  return key;
}

function mix(hash: number, value: number, multiplier: number): number {
  const withLowBits = Math.imul(hash ^ value, multiplier);
  const withHighBits = Math.imul(withLowBits ^ (withLowBits >>> 15) ^ (value / TWO_32), multiplier);
  return withHighBits ^ (withHighBits >>> 13);
}

const MAX_LOAD = 0.75;

/** A hash table from the keys of `keyOf` to 32-bit numbers. */
export class KeyTable {
  #keys: Float64Array;
  #values: Int32Array;
  #size = 0;

  constructor(expected = 16) {
    const slots = Math.ceil(expected / MAX_LOAD) + 1;
    this.#keys = new Float64Array(slots);
    this.#values = new Int32Array(slots);
  }

  get(key: number): number | undefined {
    const slot = this.#slotOf(key);
    return this.#keys[slot] === 0 ? undefined : this.#values[slot];
  }

  set(key: number, value: number): void {
    const slot = this.#slotOf(key);
    if (this.#keys[slot] === 0) this.#size++;
    this.#keys[slot] = key;
    this.#values[slot] = value;
    if (this.#size > this.#keys.length * MAX_LOAD) this.#grow();
  }

  /** The slot that holds the key, or the empty one where it belongs. */
  #slotOf(key: number): number {
    const keys = this.#keys;
    let slot = (key & 0x7fffffff) % keys.length;
    while (keys[slot] !== 0 && keys[slot] !== key) slot = slot + 1 === keys.length ? 0 : slot + 1;
    return slot;
  }

  #grow(): void {
    const keys = this.#keys;
    const values = this.#values;
    this.#keys = new Float64Array(keys.length * 2);
    this.#values = new Int32Array(keys.length * 2);
    this.#size = 0;
    keys.forEach((key, slot) => {
      if (key !== 0) this.set(key, values[slot]!);
    });
  }
}
