import { blockText, decodeShape, UNLISTED } from '../store/snapshot/block.ts';
import { fold, isAscii } from '../store/snapshot/fold.ts';
import type { Need } from '../store/snapshot/trigrams.ts';
import { escapeRegex } from './glob.ts';
import { allOf, anyOf, cluesOf, isMet, needOfText } from './needs.ts';
import { inForm, type Pattern } from './pattern.ts';
import { needOfRegex } from './regex-needs.ts';

/** The entries of a block that match: their positions in it, and their paths. */
export interface BlockMatches {
  positions: number[];
  paths: string[];
}

/** Finds the entries that pass, for each group, at least one of its patterns. */
export class Matcher {
  readonly need: Need;
  /** Whether a pattern could take unbounded time. */
  readonly mayRunAway: boolean;
  readonly #groups: Pattern[][];
  /** Finds names that may make a match, so that no other entry's path has to be built. */
  readonly #clues: RegExp | undefined;
  /** In ASCII names, a clue is a match. */
  readonly #cluesSuffice: boolean;

  private constructor(groups: Pattern[][], need: Need) {
    const patterns = groups.flat();
    const clues = cluesOf(need);
    const [first] = patterns;
    this.need = need;
    this.mayRunAway = patterns.some(({ literal }) => literal === undefined);
    this.#groups = groups;
    this.#clues = clues.length > 0 ? new RegExp(clues.map(escapeRegex).join('|'), 'g') : undefined;
    this.#cluesSuffice =
      !first ||
      (patterns.length === 1 && first.regex.ignoreCase && !first.basename && first.literal?.toLowerCase() === need);
  }

  static async of(groups: Pattern[][]): Promise<Matcher> {
    const needOf = async ({ literal, regex }: Pattern): Promise<Need> =>
      literal === undefined ? needOfRegex(regex) : needOfText(literal);
    const needs = await Promise.all(groups.map(async (group) => anyOf(await Promise.all(group.map(needOf)))));
    // With `g` or `y`, a regex would remember where it stopped.
    const stateless = ({ regex, basename, form, literal }: Pattern): Pattern => ({
      regex: new RegExp(regex, regex.flags.replace(/[gy]/g, '')),
      basename,
      form,
      literal,
    });
    return new Matcher(
      groups.map((group) => group.map(stateless)),
      allOf(needs),
    );
  }

  /** `root` is the path of the snapshot's root. A catalog's, which is empty, is never a match. */
  match(bytes: Buffer, root: string): BlockMatches | undefined {
    const text = blockText(bytes);
    const ascii = isAscii(text);
    const folded = !this.#clues ? text : ascii ? text.toLowerCase() : fold(text);
    if (!isMet(this.need, folded)) return undefined;
    const { context, kinds, depths } = decodeShape(bytes);
    const marks = this.#mark(folded, kinds.length);
    const sure = ascii && this.#cluesSuffice;
    const matches: BlockMatches = { positions: [], paths: [] };
    const prefixes = [root, root];
    if (context === 0 && root !== '' && !(kinds[0]! & UNLISTED) && this.#passes(root, '', true)) {
      matches.positions.push(0);
      matches.paths.push(root);
    }
    // Below a marked folder, everything is a candidate.
    let markedDepth = this.#clues ? Infinity : 0;
    for (let at = 1, start = 1, end = 0; at < kinds.length; at++, start = end + 1) {
      end = at + 1 < kinds.length ? text.indexOf('\0', start) : text.length;
      const depth = depths[at]!;
      if (depth <= markedDepth) markedDepth = marks[at] ? depth : Infinity;
      const isParent = at + 1 < kinds.length && depths[at + 1]! > depth;
      if (depth < markedDepth && !isParent) continue;
      const name = text.slice(start, end);
      const path = prefixes[depth]! + name;
      // `join` gives a flat string, which each path below it can then be copied from in one piece.
      if (isParent) prefixes[depth + 1] = depth < markedDepth ? `${path}/` : [path, ''].join('/');
      if (depth < markedDepth || kinds[at]! & UNLISTED || !(sure || this.#passes(path, name, ascii))) continue;
      matches.positions.push(at);
      matches.paths.push(path);
    }
    return matches.paths.length > 0 ? matches : undefined;
  }

  /** Which names hold a clue. */
  #mark(folded: string, count: number): Uint8Array {
    const marks = new Uint8Array(count);
    const clues = this.#clues;
    if (!clues) return marks;
    clues.lastIndex = 0;
    for (let at = 0, end = 0; clues.test(folded); clues.lastIndex = end) {
      for (const found = clues.lastIndex; end < found; at++) {
        end = folded.indexOf('\0', end + 1);
        if (end < 0) end = folded.length;
      }
      marks[at] = 1;
    }
    return marks;
  }

  #passes(path: string, name: string, ascii: boolean): boolean {
    for (const group of this.#groups) {
      let passed = false;
      for (let at = 0; at < group.length && !passed; at++) {
        const { regex, basename, form } = group[at]!;
        const subject = basename ? name : path;
        passed = regex.test(ascii ? subject : inForm(subject, form));
      }
      if (!passed) return false;
    }
    return true;
  }
}
