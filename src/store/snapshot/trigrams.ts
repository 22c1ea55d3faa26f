// The index. Each trigram of the folded names is hashed to a bucket, and each bucket has a bit for every block.
// A segment covers a fixed number of blocks, which bounds the writer's memory; a row holds a few buckets of one segment.
import { fold } from './fold.ts';

const BUCKET_BITS = 14;
const BUCKETS = 1 << BUCKET_BITS;
export const SEGMENT_BLOCKS = 2048;
export const ROW_BUCKETS = 32;
export const SEGMENT_ROWS = BUCKETS / ROW_BUCKETS;

/** What a query needs of a path: folded text that one of its names must contain, or all or any of several such needs. */
export type Need = string | { all: Need[] } | { any: Need[] };

function bucketOf(a: number, b: number, c: number): number {
  return Math.imul((a << 16) ^ (b << 8) ^ c, 0x9e3779b1) >>> (32 - BUCKET_BITS);
}

export function bucketsOf(literal: string): number[] {
  const buckets: number[] = [];
  for (let at = 2; at < literal.length; at++) {
    buckets.push(bucketOf(literal.charCodeAt(at - 2), literal.charCodeAt(at - 1), literal.charCodeAt(at)));
  }
  return buckets;
}

/** Trigrams that span two names are marked too, which is quicker than leaving them out. */
function markTrigrams(text: Uint16Array, stripe: Uint8Array, bit: number): void {
  for (let at = 2; at < text.length; at++) {
    const bucket = bucketOf(text[at - 2]!, text[at - 1]!, text[at]!);
    stripe[bucket]! |= bit;
  }
}

/** Gathers the bits of one segment. */
export class SegmentBuilder {
  /** A stripe has a byte a bucket, for eight blocks: small enough to stay in the processor's cache. */
  readonly #stripes: Uint8Array[] = [];
  blocks = 0;

  add(names: string): void {
    if (this.blocks % 8 === 0) this.#stripes.push(new Uint8Array(BUCKETS));
    // A typed array is read several times faster than a string.
    const { buffer, byteOffset, length } = Buffer.from(fold(names), 'utf16le');
    const text = new Uint16Array(buffer, byteOffset, length / 2);
    markTrigrams(text, this.#stripes.at(-1)!, 1 << (this.blocks % 8));
    this.blocks++;
  }

  rows(): Buffer[] {
    const width = this.#stripes.length;
    const bits = Buffer.allocUnsafe(BUCKETS * width);
    this.#stripes.forEach((stripe, column) => {
      for (let bucket = 0; bucket < BUCKETS; bucket++) bits[bucket * width + column] = stripe[bucket]!;
    });
    const length = ROW_BUCKETS * width;
    return Array.from({ length: SEGMENT_ROWS }, (_, row) => bits.subarray(row * length, (row + 1) * length));
  }
}

/** Each bucket that a need looks at, once. */
export function bucketsIn(need: Need): number[] {
  const buckets = new Set<number>();
  // Needs may share parts, so each is visited once. What is added to a set while it is read is read too.
  const needs = new Set([need]);
  for (const each of needs) {
    if (typeof each === 'string') for (const bucket of bucketsOf(each)) buckets.add(bucket);
    else for (const part of partsOf(each)) needs.add(part);
  }
  return [...buckets];
}

function partsOf(need: Exclude<Need, string>): Need[] {
  return 'all' in need ? need.all : need.any;
}

/** A bit for each block of a segment that may meet the need. `known` has the answers for the parts that are done. */
export function blocksMeeting(
  need: Need,
  width: number,
  bitsOf: (bucket: number) => Uint8Array,
  known = new Map<Need, Uint8Array>(),
): Uint8Array {
  const below = (each: Need): Uint8Array => known.get(each) ?? blocksMeeting(each, width, bitsOf, known);
  const any = typeof need !== 'string' && 'any' in need;
  const parts = typeof need === 'string' ? bucketsOf(need).map(bitsOf) : partsOf(need).map(below);
  const result = new Uint8Array(width).fill(any ? 0 : 255);
  for (const part of parts) {
    for (let at = 0; at < width; at++) result[at] = any ? result[at]! | part[at]! : result[at]! & part[at]!;
  }
  known.set(need, result);
  return result;
}
