const [P1, P2, P3, P4, P5] = [2654435761, 2246822519, 3266489917, 668265263, 374761393];
const STRIPE = 16;

const rotateAndMultiply = (sum: number, bits: number, prime: number): number =>
  Math.imul((sum << bits) | (sum >>> (32 - bits)), prime);

/** XXH32 with seed 0, the checksum of LZ4 frames. Node does not offer it. */
export class Xxh32 {
  readonly #lanes = Int32Array.of(P1 + P2, P2, 0, -P1);
  #rest = Buffer.alloc(0);
  #length = 0;

  update(data: Buffer): this {
    const bytes = Buffer.concat([this.#rest, data]);
    const end = bytes.length - (bytes.length % STRIPE);
    const lanes = this.#lanes;
    for (let at = 0; at < end; at += 4) {
      const lane = (at >> 2) & 3;
      lanes[lane] = rotateAndMultiply(lanes[lane]! + Math.imul(bytes.readInt32LE(at), P2), 13, P1);
    }
    this.#rest = bytes.subarray(end);
    this.#length += data.length;
    return this;
  }

  digest(): number {
    const rest = this.#rest;
    const merged = [1, 7, 12, 18].reduce((sum, bits, lane) => sum + rotateAndMultiply(this.#lanes[lane]!, bits, 1), 0);
    let sum = (this.#length < STRIPE ? P5 : merged) + this.#length;
    let at = 0;
    for (; at + 4 <= rest.length; at += 4) sum = rotateAndMultiply(sum + Math.imul(rest.readInt32LE(at), P3), 17, P4);
    for (; at < rest.length; at++) sum = rotateAndMultiply(sum + Math.imul(rest[at]!, P5), 11, P1);
    sum = Math.imul(sum ^ (sum >>> 15), P2);
    sum = Math.imul(sum ^ (sum >>> 13), P3);
    return (sum ^ (sum >>> 16)) >>> 0;
  }
}
