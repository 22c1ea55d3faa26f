import { fromBytes } from '../base/bytes.ts';
import { decodeText, sniffText } from './text.ts';

/** The rules of a `.gitignore` or `.ignore` file, however it was saved. */
export function ignoreLines(bytes: Buffer): string[] {
  const saved = sniffText(bytes);
  if (saved.encoding.startsWith('utf-16')) return linesOf(decodeText(bytes, saved));
  const literal = linesOf(fromBytes(bytes.subarray(saved.bom)));
  if (saved.encoding === 'utf-8') return literal;
  // Git reads a rule that is not UTF-8 as bytes, but a Windows editor meant letters. Both readings are kept.
  const decoded = linesOf(decodeText(bytes, saved));
  return literal.flatMap((line, at) => (line === decoded[at] ? [line] : [line, decoded[at]!]));
}

/** Among lines that end in LF a lone CR is part of a name, as in the usual rule for macOS's `Icon\r`. */
function linesOf(text: string): string[] {
  return text.split(text.includes('\n') ? /\r?\n/ : '\r');
}
