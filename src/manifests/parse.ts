// Parses YAML into plain values, and remembers where in the text each value is.
import {
  type Alias,
  Composer,
  type CST,
  isAlias,
  isCollection,
  isMap,
  isScalar,
  isSeq,
  LineCounter,
  type Pair,
  type ParsedNode,
  Parser,
  type YAMLError,
  type YAMLMap,
} from 'yaml';
import { AlcoveError, type Position, type Problem, problemOf } from '../base/error.ts';
import { type KeyPath, keyText } from './fault.ts';
import { MAX_MANIFEST_SIZE } from './read-text.ts';

/** One YAML document. Every scalar is text, as typed: the schema says which are numbers and booleans. */
export interface ParsedDocument {
  value: unknown;
  root: ParsedNode;
  /** Where the document starts and ends in the text, with its `---` and comments. */
  range: [number, number];
  /** The position of a value, or with `key` of its key. If it is not written, the position of its nearest parent. */
  locate(keyPath: KeyPath, key?: boolean): Position;
  positionOf(node: ParsedNode): Position;
  /** The node that is written at exactly that key path. */
  nodeAt(keyPath: KeyPath): ParsedNode | undefined;
}

export interface ParsedFile {
  /** The documents that could be parsed and are not empty. */
  documents: ParsedDocument[];
  problems: Problem[];
}

interface SizedValue {
  value: unknown;
  /** Roughly its length with all aliases written out. */
  size: number;
}

type PositionFinder = (start: number, end?: number) => Position;
type ParsedPair = Pair<ParsedNode, ParsedNode | null>;

const REMEDIES: Partial<Record<YAMLError['code'], string>> = {
  TAB_AS_INDENT: 'Indent with spaces.',
  BAD_DQ_ESCAPE: "Put text with backslashes in single quotes: 'D:\\Music'.",
  BLOCK_AS_IMPLICIT_KEY: 'Check the indentation, and put text that holds ": " in quotes.',
  BAD_ALIAS: 'Put text that starts with * or & in quotes.',
};

const RETYPE_SPACES = 'The line holds a no-break space, as text from a web page may. Type its spaces again.';

const MAX_DEPTH = 100;
const LONG_LINE = 1000;
const MAX_LONG_EXCERPTS = 10;

/** Stops at the depth limit. A file of nothing but brackets would otherwise fill the memory before any error was seen. */
class DepthLimitedParser extends Parser {
  override next(token: string): Generator<CST.Token, void> {
    if (this.stack.length > MAX_DEPTH) throw new RangeError();
    return super.next(token);
  }
}

export function parseManifest(file: string, text: string): ParsedFile {
  const lines = new LineCounter();
  const positionOf = positionFinder(file, text, lines);
  const documents: ParsedDocument[] = [];
  const problems: Problem[] = [];
  let totalSize = 0;
  try {
    const composer = new Composer({ schema: 'failsafe', uniqueKeys: false, logLevel: 'silent' });
    const tokens = new DepthLimitedParser(lines.addNewLine).parse(text);
    for (const { errors, contents: root, range } of composer.compose(tokens)) {
      // One mistake confuses the parser for the rest of the document, so only the first error is worth reading.
      const [error] = errors;
      if (error) problems.push(syntaxProblem(error, positionOf(...error.pos)));
      if (error || !root) continue;

      const reader = new NodeReader(positionOf, problems);
      const { value, size } = reader.read(root);
      totalSize += size;
      if (totalSize > 2 * MAX_MANIFEST_SIZE || size > MAX_MANIFEST_SIZE) throw tooLarge(positionOf(range[0]));
      if (value === undefined) continue;
      documents.push({
        value,
        root,
        range: [range[0], range[2]],
        nodeAt: (keyPath) => (isCollection(root) ? root.getIn(keyPath, true) : undefined) as ParsedNode | undefined,
        positionOf: (node) => positionOf(node.range[0], node.range[1]),
        locate: (keyPath, key) => reader.locate(root, keyPath, key),
      });
    }
  } catch (error) {
    if (error instanceof RangeError) {
      problems.push({ code: 'limit', message: 'the YAML is nested too deeply', position: { file } });
    } else {
      problems.push(problemOf(error));
    }
  }
  return { documents, problems };
}

function positionFinder(file: string, text: string, lines: LineCounter): PositionFinder {
  let lastLine = { start: -1, text: '' };
  let longExcerpts = 0;
  return (start, end = start) => {
    const { line, col: column } = lines.linePos(start);
    const lineStart = start - column + 1;
    if (lastLine.start !== lineStart) {
      const nextLineStart = lines.lineStarts[line];
      const lineEnd = nextLineStart === undefined ? text.indexOf('\n', lineStart) : nextLineStart - 1;
      lastLine = { start: lineStart, text: text.slice(lineStart, lineEnd < 0 ? undefined : lineEnd) };
    }
    // Problems are stored and sent to other processes. One line with thousands of mistakes must not be copied into each.
    if (lastLine.text.length > LONG_LINE) longExcerpts++;
    const isQuoted = lastLine.text.length <= LONG_LINE || longExcerpts <= MAX_LONG_EXCERPTS;
    return { file, line, column, excerpt: isQuoted ? lastLine.text : undefined, length: end - start };
  };
}

function syntaxProblem(error: YAMLError, position: Position): Problem {
  return { code: 'bad-input', message: error.message, remedy: remedyFor(error, position.excerpt ?? ''), position };
}

function remedyFor(error: YAMLError, line: string): string | undefined {
  if (line.includes('\u00a0')) return RETYPE_SPACES;
  // A template such as `layout: {artist}/{title}`.
  if (/: +\{[\w:|-]+\}\s*[^\s#]/.test(line)) return 'Put text that starts with a brace in quotes.';
  return REMEDIES[error.code];
}

function tooLarge(position: Position): AlcoveError {
  return new AlcoveError('limit', 'the aliases expand to more than 4 MiB', { position });
}

/** Turns nodes into plain values. An alias shares its anchor's value, so nothing grows before its size is known. */
class NodeReader {
  readonly #anchors = new Map<string, { node: ParsedNode; read: SizedValue }>();
  readonly #aliasTargets = new Map<Alias, ParsedNode>();
  /** Filled on demand. One map may have thousands of wrong keys, and each must be found at once. */
  readonly #pairsByKey = new Map<YAMLMap.Parsed, Map<string, ParsedPair>>();
  readonly #positionOf: PositionFinder;
  readonly #problems: Problem[];

  constructor(positionOf: PositionFinder, problems: Problem[]) {
    this.#positionOf = positionOf;
    this.#problems = problems;
  }

  read(node: ParsedNode | null): SizedValue {
    if (!node) return { value: undefined, size: 1 };
    if (isAlias(node)) return this.#readAlias(node);
    const read = this.#readContents(node);
    if (read.size > MAX_MANIFEST_SIZE) throw tooLarge(this.#positionOfNode(node));
    if (node.anchor) this.#anchors.set(node.anchor, { node, read });
    return read;
  }

  locate(root: ParsedNode, keyPath: KeyPath, wantsKey = false): Position {
    let node = root;
    let key: ParsedNode | undefined;
    for (const step of keyPath) {
      const parent = isAlias(node) ? this.#aliasTargets.get(node) : node;
      const pair = isMap(parent) ? this.#pairAt(parent, String(step)) : undefined;
      const child = isSeq(parent) ? parent.items[Number(step)] : (pair?.value ?? pair?.key);
      if (!child) break;
      node = child;
      key = pair?.key;
    }
    const isEmpty = node.range[0] === node.range[1];
    return this.#positionOfNode(key && (wantsKey || isEmpty) ? key : node);
  }

  #readAlias(alias: Alias.Parsed): SizedValue {
    const name = alias.source;
    const anchor = this.#anchors.get(name);
    if (!anchor) {
      this.#report(alias, `no anchor is named "${name}"`, `If this is text, put it in quotes: "*${name}".`);
      return { value: `*${name}`, size: 1 };
    }
    this.#aliasTargets.set(alias, anchor.node);
    return anchor.read;
  }

  #readContents(node: Exclude<ParsedNode, Alias>): SizedValue {
    if (node.tag?.startsWith('!')) {
      this.#report(node, `${node.tag} reads as a YAML tag`, 'Put text that starts with ! in quotes.');
    }
    if (isScalar(node)) {
      const text = node.source;
      const isNull = node.type === 'PLAIN' && (text === '' || text === 'null');
      return { value: isNull ? undefined : text, size: text.length + 1 };
    }
    if (isSeq(node) && /:(omap|pairs)$/.test(node.tag ?? '')) {
      this.#report(node, 'an ordered map (!!omap or !!pairs) is not read', 'Write a plain map or list.');
      return { value: [], size: 1 };
    }
    if (isSeq(node)) {
      const items = node.items.map((item) => this.read(item));
      return { value: items.map((item) => item.value), size: items.reduce((sum, item) => sum + item.size, 1) };
    }
    return this.#readMap(node);
  }

  #readMap(map: YAMLMap.Parsed): SizedValue {
    const ownEntries = new Map<string, unknown>();
    let mergedMaps: unknown[] = [];
    let size = 1;
    for (const pair of map.items) {
      const key = this.read(pair.key).value;
      const item = this.read(pair.value);
      size += item.size;
      if (typeof key !== 'string') {
        this.#report(pair.key ?? map, 'a key must be text');
      } else if (key === '<<') {
        // In YAML the first of several merged maps wins, and below the last entry does.
        mergedMaps = [item.value].flat().reverse();
      } else if (ownEntries.has(key)) {
        const remedy = key === 'apiVersion' ? 'Put a line of --- between two resources.' : undefined;
        this.#report(pair.key, `"${keyText(key)}" is given twice`, remedy);
      } else {
        ownEntries.set(key, item.value);
      }
    }
    if (size > MAX_MANIFEST_SIZE) throw tooLarge(this.#positionOfNode(map));
    const mergedEntries = mergedMaps.flatMap((merged) => Object.entries(merged ?? {}));
    return { value: Object.fromEntries([...mergedEntries, ...ownEntries]), size };
  }

  /** If a key is given twice, the first pair. */
  #pairAt(map: YAMLMap.Parsed, key: string): ParsedPair | undefined {
    let pairs = this.#pairsByKey.get(map);
    if (!pairs) {
      pairs = new Map();
      for (const pair of map.items.toReversed()) if (isScalar(pair.key)) pairs.set(pair.key.source, pair);
      this.#pairsByKey.set(map, pairs);
    }
    return pairs.get(key);
  }

  #positionOfNode(node: ParsedNode): Position {
    return this.#positionOf(node.range[0], node.range[1]);
  }

  #report(node: ParsedNode, message: string, remedy?: string): void {
    this.#problems.push({ code: 'bad-input', message, remedy, position: this.#positionOfNode(node) });
  }
}
