import { AlcoveError, codeOf } from '../../base/error.ts';
import { decodeText } from '../text.ts';
import { CatalogNodes, ForeignNode } from './nodes.ts';
import type { CatalogFile } from './storage.ts';

const NEWLINE = 0x0a;

/** Each entry moves to a `PackedTree` as its object ends, so the parser holds only the folders that are open. */
export async function readJsonCatalog(file: string, chunks: () => Iterable<Buffer>): Promise<CatalogFile> {
  try {
    return await parse(file, chunks, (chunk) => chunk);
  } catch (error) {
    if (codeOf(error) !== 'ERR_ENCODING_INVALID_ENCODED_DATA') throw error;
    // Both tools write valid UTF-8, so an editor must have saved this file as Windows-1252.
    return parse(file, chunks, (chunk) => Buffer.from(decodeText(chunk, { encoding: 'windows-1252', bom: 0 })));
  }
}

async function parse(
  file: string,
  chunks: () => Iterable<Buffer>,
  recode: (chunk: Buffer) => Buffer,
): Promise<CatalogFile> {
  const { JSONParser } = await import('@streamparser/json');
  const parser = new JSONParser();
  // The parser's own decoder drops U+FEFF from a name, taking it for a byte order mark.
  (parser as unknown as { tokenizer: { bufferedString: { decoder: unknown } } }).tokenizer.bufferedString.decoder =
    new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });
  const nodes = new CatalogNodes();
  let root: unknown;
  let offset = 0;
  parser.onToken = (token) => {
    offset = token.offset;
  };
  parser.onValue = ({ value, key, parent, stack }) => {
    if (stack.length === 0) root = value;
    if (typeof key !== 'number') return;
    const list = stack.at(-1)!.key;
    if (list === 'children' || list === 'storages') nodes.take(parent as unknown[], key);
  };
  try {
    for (const chunk of chunks()) parser.write(recode(chunk));
    if (root !== undefined) return nodes.finish(root);
  } catch (error) {
    if (codeOf(error)) throw error;
    if (error instanceof ForeignNode) {
      const line = root === undefined ? lineAt(chunks(), offset) : undefined;
      throw new AlcoveError('bad-input', `not a catcli or gocatcli catalog: ${error.message}`, {
        position: { file, line },
      });
    }
    throw badSyntax(file, chunks, error as Error, offset);
  }
  throw new AlcoveError('bad-input', 'the catalog is cut off: it ends in the middle of its JSON', {
    position: { file },
    remedy: 'Get a whole copy, from a backup or from git.',
  });
}

function badSyntax(file: string, chunks: () => Iterable<Buffer>, { message }: Error, offset: number): AlcoveError {
  const [, character, exact] = /^Unexpected "(.)".*absolute position "(\d+)"/s.exec(message) ?? [];
  const position = { file, line: lineAt(chunks(), exact ? Number(exact) : offset) };
  const cause = character ? `unexpected "${character}"` : 'a bracket, comma or colon is missing or out of place';
  const remedy =
    character === '<' ? 'It looks like a mark that git leaves in a conflict. Resolve that first.' : undefined;
  return new AlcoveError('bad-input', `the catalog's JSON is broken: ${cause}`, { position, remedy });
}

function lineAt(chunks: Iterable<Buffer>, offset: number): number {
  let line = 1;
  for (const chunk of chunks) {
    for (let at = chunk.indexOf(NEWLINE); at >= 0 && at < offset; at = chunk.indexOf(NEWLINE, at + 1)) line++;
    offset -= chunk.length;
    if (offset <= 0) break;
  }
  return line;
}
