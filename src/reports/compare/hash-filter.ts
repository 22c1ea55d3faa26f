const BYTES = 1 << 23;
/** Each probe takes this many hex digits of a hash, which is already as good as random. */
const DIGITS = 7;
const PROBES = 4;

/** A Bloom filter: a set of hashes in fixed memory. With a million hashes, it wrongly has one in 100,000 others. */
export class HashFilter {
  #bits: Uint8Array | undefined;

  add(hash: string | undefined): void {
    if (hash === undefined) return;
    this.#bits ??= new Uint8Array(BYTES);
    for (let probe = 0; probe < PROBES; probe++) {
      const bit = bitOf(hash, probe);
      this.#bits[bit >> 3]! |= 1 << (bit & 7);
    }
  }

  has(hash: string): boolean {
    for (let probe = 0; probe < PROBES; probe++) {
      const bit = bitOf(hash, probe);
      if (((this.#bits?.[bit >> 3] ?? 0) & (1 << (bit & 7))) === 0) return false;
    }
    return true;
  }
}

function bitOf(hash: string, probe: number): number {
  let value = 0;
  for (let at = probe * DIGITS; at < (probe + 1) * DIGITS; at++) {
    const code = hash.charCodeAt(at);
    // The low four bits of `0` to `9` are their values. Those of `a` to `f` are 1 to 6.
    value = (value << 4) | ((code & 15) + (code > 64 ? 9 : 0));
  }
  return value % (BYTES * 8);
}
