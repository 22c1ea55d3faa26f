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
  type ParsedNode,
  Parser,
  type YAMLError,
} from 'yaml';
import { AlcoveError, type Position, type Problem, problemOf } from '../base/error.ts';
import { MAX_MANIFEST_SIZE } from './read-text.ts';

/** The keys and indexes that lead to a value. */
export type KeyPath = (string | number)[];

/** One YAML document. Every scalar is text, as typed: the schema says which are numbers and switches. */
export interface ParsedDocument {
  value: unknown;
  root: ParsedNode;
  /** Where the document starts and ends in the text, with its `---` and comments. */
  range: [number, number];
  /** The place of a value, or with `key` of its key; failing that, of the nearest thing round it. */
  locate(way: KeyPath, key?: boolean): Position;
  /** The node that is written at exactly that place. */
  nodeAt(way: KeyPath): ParsedNode | undefined;
}

interface Plain {
  value: unknown;
  /** Roughly its length with all aliases written out. */
  size: number;
}

const REMEDIES: Partial<Record<YAMLError['code'], string>> = {
  TAB_AS_INDENT: 'Indent with spaces.',
  BAD_DQ_ESCAPE: "Put text with backslashes in single quotes: 'D:\\Music'.",
  BLOCK_AS_IMPLICIT_KEY: 'Check the indentation, and put text that holds ": " in quotes.',
  BAD_ALIAS: 'Put text that starts with * or & in quotes.',
};

const RETYPE_SPACES = 'The line holds a no-break space, as text from a web page may. Type its spaces again.';

const DEEPEST = 100;

/** Stops at once, where a file of nothing but brackets would fill the memory before any error was seen. */
class ShallowParser extends Parser {
  override next(source: string): Generator<CST.Token, void> {
    if (this.stack.length > DEEPEST) throw new RangeError();
    return super.next(source);
  }
}

/** The documents that are sound and not empty, and what is wrong with the others. */
export function parseManifest(file: string, text: string): { documents: ParsedDocument[]; problems: Problem[] } {
  const lines = new LineCounter();
  const at = (start: number, end = start): Position => {
    const { line, col } = lines.linePos(start);
    const from = start - col + 1;
    const stop = text.indexOf('\n', from);
    return { file, line, column: col, excerpt: text.slice(from, stop < 0 ? undefined : stop), length: end - start };
  };
  const documents: ParsedDocument[] = [];
  const problems: Problem[] = [];
  const budget = { left: 2 * MAX_MANIFEST_SIZE };
  try {
    const composer = new Composer({ schema: 'failsafe', uniqueKeys: false, logLevel: 'silent' });
    const tokens = new ShallowParser(lines.addNewLine).parse(text);
    for (const { errors, contents: root, range } of composer.compose(tokens)) {
      // One slip confuses the parser for the rest of the document, so only the first error is worth reading.
      const [error] = errors;
      if (error) {
        const position = at(...error.pos);
        const remedy = position.excerpt!.includes('\u00a0') ? RETYPE_SPACES : REMEDIES[error.code];
        problems.push({ code: 'bad-input', message: error.message, remedy, position });
      }
      if (error || !root) continue;
      const reader = new NodeReader(at, problems);
      const { value, size } = reader.plain(root);
      if ((budget.left -= size) < 0 || size > MAX_MANIFEST_SIZE) throw tooLarge(at(range[0]));
      if (value !== undefined)
        documents.push({
          value,
          root,
          range: [range[0], range[2]],
          nodeAt: (way) => (isCollection(root) ? root.getIn(way, true) : undefined) as ParsedNode | undefined,
          locate: (way, key) => reader.locate(root, way, key),
        });
    }
  } catch (error) {
    const tooDeep = { code: 'limit', message: 'the YAML is nested too deeply', position: { file } };
    problems.push(error instanceof RangeError ? tooDeep : problemOf(error));
  }
  return { documents, problems };
}

function tooLarge(position: Position): AlcoveError {
  return new AlcoveError('limit', 'the aliases expand to more than 4 MiB', { position });
}

/** Turns nodes into plain values. An alias shares its anchor's value, so nothing grows before its size is known. */
class NodeReader {
  readonly #anchors = new Map<string, { node: ParsedNode; plain: Plain }>();
  readonly #targets = new Map<Alias, ParsedNode>();
  readonly #at: (start: number, end?: number) => Position;
  readonly #problems: Problem[];

  constructor(at: (start: number, end?: number) => Position, problems: Problem[]) {
    this.#at = at;
    this.#problems = problems;
  }

  plain(node: ParsedNode | null): Plain {
    if (!node) return { value: undefined, size: 1 };
    if (isAlias(node)) {
      const anchor = this.#anchors.get(node.source);
      if (anchor) this.#targets.set(node, anchor.node);
      else
        this.#complain(
          node,
          `no anchor is named "${node.source}"`,
          `If this is text, put it in quotes: "*${node.source}".`,
        );
      return anchor?.plain ?? { value: `*${node.source}`, size: 1 };
    }
    const plain = this.#contents(node);
    if (plain.size > MAX_MANIFEST_SIZE) throw tooLarge(this.#place(node));
    if (node.anchor) this.#anchors.set(node.anchor, { node, plain });
    return plain;
  }

  #contents(node: Exclude<ParsedNode, Alias>): Plain {
    if (node.tag?.startsWith('!'))
      this.#complain(node, `${node.tag} reads as a YAML tag`, 'Put text that starts with ! in quotes.');
    if (isScalar(node)) {
      const text = node.source;
      return {
        value: node.type === 'PLAIN' && (text === '' || text === 'null') ? undefined : text,
        size: text.length + 1,
      };
    }
    if (isSeq(node)) {
      const items = node.items.map((item) => this.plain(item));
      return { value: items.map((item) => item.value), size: items.reduce((sum, item) => sum + item.size, 1) };
    }
    const own = new Map<string, unknown>();
    let merged: unknown[] = [];
    let size = 1;
    for (const pair of node.items) {
      const key = this.plain(pair.key).value;
      const item = this.plain(pair.value);
      size += item.size;
      if (typeof key !== 'string') this.#complain(pair.key ?? node, 'a key must be text');
      else if (key === '<<') merged = [item.value].flat().reverse();
      else if (own.has(key))
        this.#complain(
          pair.key,
          `"${key}" is given twice`,
          key === 'apiVersion' ? 'Put a line of --- between two resources.' : undefined,
        );
      else own.set(key, item.value);
    }
    if (size > MAX_MANIFEST_SIZE) throw tooLarge(this.#place(node));
    return { value: Object.fromEntries([...merged.flatMap((map) => Object.entries(map ?? {})), ...own]), size };
  }

  locate(root: ParsedNode, way: KeyPath, wantKey = false): Position {
    let node = root;
    let key: ParsedNode | undefined;
    for (const step of way) {
      const inside = isAlias(node) ? this.#targets.get(node) : node;
      const pair = isMap(inside)
        ? inside.items.find((item) => isScalar(item.key) && item.key.source === step)
        : undefined;
      const next = pair?.value ?? pair?.key ?? (isSeq(inside) ? inside.items[Number(step)] : undefined);
      if (!next) break;
      [node, key] = [next, pair?.key];
    }
    const isEmpty = node.range[0] === node.range[1];
    return this.#place(key && (wantKey || isEmpty) ? key : node);
  }

  #place(node: ParsedNode): Position {
    return this.#at(node.range[0], node.range[1]);
  }

  #complain(node: ParsedNode, message: string, remedy?: string): void {
    this.#problems.push({ code: 'bad-input', message, remedy, position: this.#place(node) });
  }
}
