// Slips of YAML that leave a valid manifest with another meaning than its author had in mind.
import type { Scalar } from 'yaml';

/** What a warning says after the name of the value. */
export interface Doubt {
  message: string;
  remedy: string;
  /** A path may really have such a name. If it exists, nothing is said. */
  unlessItExists?: boolean;
}

/** What the values of a list are. That decides whether a comma or a space is likely to be part of one. */
export type ValueSort = 'path' | 'regex' | 'other';

export interface WrittenValue {
  node: Scalar.Parsed;
  /** The text of the whole file. */
  text: string;
  sort: ValueSort;
  /** False for a single value that stands for a list of one. */
  isInList: boolean;
}

/** Programs that write YAML break a long value at about this column. */
const WRAP_COLUMN = 78;

const AS_A_LIST = 'Write a list as [a, b], or put each value on a line of its own after "- ".';

export function doubtAboutListValue(value: WrittenValue): Doubt | undefined {
  const { node } = value;
  if (node.type === 'BLOCK_LITERAL' || node.type === 'BLOCK_FOLDED') return doubtAboutBlock(value);
  // Quotes say that the text is meant as it stands.
  if (node.type !== 'PLAIN') return undefined;
  return doubtAboutLines(value) ?? doubtAboutQuotes(node) ?? doubtAboutDash(value) ?? doubtAboutSeparators(value);
}

/** Word processors and phones type curly quotes, which YAML takes for letters. */
export function doubtAboutQuotes({ type, source }: Scalar.Parsed): Doubt | undefined {
  if (type !== 'PLAIN' || !/^[“”„‘’‚«»]|^[^“„«]*[”»]$/.test(source)) return undefined;
  return {
    message: 'has curly quotes, which are read as part of the text',
    remedy: 'Type straight quotes in their place. If they belong to the name, put straight ones round it all.',
    unlessItExists: true,
  };
}

function doubtAboutBlock({ node, text }: WrittenValue): Doubt | undefined {
  const [, ...lines] = writtenLines(node, text);
  if (!node.source.includes('\n') && !hasEarlyBreak(lines)) return undefined;
  return { message: 'is a block of text, which is read as one value and not as a value a line', remedy: AS_A_LIST };
}

function doubtAboutLines({ node, text }: WrittenValue): Doubt | undefined {
  const lines = writtenLines(node, text);
  if (lines.length < 2) return undefined;
  const message = `runs on into the next line, and is read as the one value ${quoted(node.source)}`;
  if (lines.slice(1).some((line) => /^\s*- /.test(line)) && hasEarlyBreak(lines)) {
    return { message, remedy: 'Line up the dashes of the list.' };
  }
  return hasEarlyBreak(lines) ? { message, remedy: AS_A_LIST } : undefined;
}

function doubtAboutDash({ node, text, isInList }: WrittenValue): Doubt | undefined {
  const startsLine = text.slice(lineStart(node, text), node.range[0]).trim() === '';
  if (isInList || !startsLine || !/^[-–—•]/.test(node.source)) return undefined;
  return {
    message: `is read as the value ${quoted(node.source)}, dash included`,
    remedy: 'Start an item with a plain dash and a space.',
  };
}

function doubtAboutSeparators({ node: { source }, sort, isInList }: WrittenValue): Doubt | undefined {
  // In braces and brackets a comma belongs to the pattern, as in `a{1,2}`.
  const outside = source.replace(/\{[^{}]*\}|\[[^[\]]*\]|\\./g, '_');
  const hasSecondPath = /[\s,;](?:~|\.\.?)?\/\S|[\s,;]\*\.\w/.test(outside);
  const hasComma = /[,;，、]/.test(outside);
  // Titles and folders often have commas. In a list that is written as one, the author knew how to part the values.
  const isSuspect = {
    path: hasSecondPath || (hasComma && !isInList),
    regex: hasComma && !isInList,
    other: hasSecondPath || hasComma,
  };
  if (!isSuspect[sort]) return undefined;
  return {
    message: `is read as the one value ${quoted(source)}`,
    remedy: 'For several, write [a, b]. If one is meant, put it in quotes.',
    unlessItExists: true,
  };
}

/** The lines that hold the value, each from its first column. */
function writtenLines(node: Scalar.Parsed, text: string): string[] {
  if (!text.slice(node.range[0], node.range[1]).includes('\n')) return [];
  return text.slice(lineStart(node, text), node.range[1]).trimEnd().split('\n');
}

function lineStart(node: Scalar.Parsed, text: string): number {
  return text.lastIndexOf('\n', node.range[0]) + 1;
}

/** Whether a line ends although the next word would have fitted. A long value that was only wrapped has no such line. */
function hasEarlyBreak(lines: string[]): boolean {
  return lines.slice(1).some((line, previous) => {
    const [firstWord = ''] = line.trim().split(' ');
    return (lines[previous] ?? '').length + 1 + firstWord.length < WRAP_COLUMN;
  });
}

export function quoted(value: string): string {
  const longest = 200;
  return `"${value.length > longest ? `${value.slice(0, longest)}…` : value}"`;
}
