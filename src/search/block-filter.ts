// A finer test than a snapshot's trigram index, for blocks that are kept in memory. That index can't look up a word of one
// or two letters, and a word made of common trigrams, such as `contention`, passes it in most blocks.
import { blockText } from '../store/snapshot/block.ts';
import { fold } from '../store/snapshot/fold.ts';
import type { Need } from '../store/snapshot/trigrams.ts';

const HASH_BITS = 15;
export const FILTER_BYTES = 2 ** HASH_BITS / 8;
/** Past this many look-ups for one block, reading its names is quicker. */
const MOST_PROBES = 200;

/** A Bloom filter of every run of one, two and four characters in a block's folded names. */
export function filterOf(block: Buffer): Uint8Array {
  const text = fold(blockText(block));
  const filter = new Uint8Array(FILTER_BYTES);
  const mark = (run: number): void => {
    const bit = bitOf(run);
    filter[bit >> 3]! |= 1 << (bit & 7);
  };
  let run = 0;
  for (let at = 0; at < text.length; at++) {
    run = withCharacter(run, text.charCodeAt(at));
    mark(run & 0xff);
    mark(run & 0xffff);
    mark(run);
  }
  return filter;
}

/** Gives a test that is false only for a block that can't meet the need. The need has today's folding. */
export function filterTest(need: Need): (filter: Uint8Array) => boolean {
  let probesLeft = MOST_PROBES;
  const testOf = (part: Need): ((filter: Uint8Array) => boolean) => {
    probesLeft--;
    if (probesLeft < 0) return () => true;
    if (typeof part === 'string') {
      const bits = bitsOf(part).slice(0, probesLeft);
      probesLeft -= bits.length;
      return (filter) => bits.every((bit) => filter[bit >> 3]! & (1 << (bit & 7)));
    }
    const parts = 'all' in part ? part.all : part.any;
    if (parts.length > probesLeft) return () => true;
    const tests = parts.map(testOf);
    return 'all' in part
      ? (filter) => tests.every((test) => test(filter))
      : (filter) => tests.some((test) => test(filter));
  };
  return testOf(need);
}

function bitsOf(text: string): number[] {
  const bits: number[] = [];
  let run = 0;
  for (let at = 0; at < text.length; at++) {
    run = withCharacter(run, text.charCodeAt(at));
    if (at >= 3) bits.push(bitOf(run));
    else if (text.length < 4) bits.push(bitOf(at === 0 ? run : run & 0xffff));
  }
  return bits;
}

/** A run is the last four characters, a byte each. A character above U+00FF is reduced to one. */
function withCharacter(run: number, code: number): number {
  return (run << 8) | ((code ^ (code >> 8)) & 0xff);
}

function bitOf(run: number): number {
  return Math.imul(run, 0x9e3779b1) >>> (32 - HASH_BITS);
}
