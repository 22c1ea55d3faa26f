import { fromBytes } from '../../base/bytes.ts';
import { AlcoveError } from '../../base/error.ts';
import { formatCount } from '../../base/quantities.ts';
import { parseToml } from '../toml.ts';
import { CatalogNodes, type Fields, ForeignNode } from './nodes.ts';
import type { CatalogFile } from './storage.ts';

const HEADER = /^\s*\[\[storages((?:\.children)*)\]\]\s*$/;

interface Table {
  /** 0 for the keys at the top, 1 for a storage. */
  depth: number;
  line: number;
  text: string;
}

/** gocatcli's TOML, parsed a table at a time: a table's header tells its depth, and it follows its parent. */
export async function readTomlCatalog(file: string, chunks: Iterable<Buffer>): Promise<CatalogFile> {
  const nodes = new CatalogNodes();
  const open: Fields[] = [];
  const closeTo = (depth: number): void => {
    while (open.length > depth) {
      const fields = open.pop()!;
      const list = (open.at(-1)![open.length === 1 ? 'storages' : 'children'] ??= []);
      if (!Array.isArray(list)) throw new ForeignNode('"children" is not a list of entries');
      list.push(fields);
      nodes.take(list, list.length - 1);
    }
  };
  let line = 1;
  let files = 0;
  try {
    for (const table of tablesIn(chunks)) {
      line = table.line;
      if (table.depth > open.length) throw new ForeignNode('an entry has no parent');
      const fields = await parseToml(table.text, file, line);
      closeTo(table.depth);
      open.push(fields);
      if (table.depth === 1) files = 0;
      if (fields.filetype === 'file' || fields.filetype === 'archive') files++;
    }
    const cause = whyCutOff(open, files);
    if (cause) {
      const remedy = 'Get a whole copy, from a backup or from git.';
      throw new AlcoveError('bad-input', `the catalog is cut off: ${cause}`, { position: { file }, remedy });
    }
    closeTo(1);
    return nodes.finish(open[0]);
  } catch (error) {
    if (!(error instanceof ForeignNode)) throw error;
    throw new AlcoveError('bad-input', `not a gocatcli catalog: ${error.message}`, { position: { file, line } });
  }
}

/** TOML has no closing bracket, so a cut shows only in what is missing. `extra` is an entry's last key. */
function whyCutOff(open: Fields[], files: number): string | undefined {
  const [top = {}, storage] = open;
  if (!storage) return 'storages' in top ? undefined : 'it ends before its first storage';
  const lastEntry = open.slice(2).at(-1);
  const lacksLastKey = lastEntry !== undefined && !('extra' in lastEntry);
  if (typeof storage.nb_files !== 'number' || lacksLastKey) return 'its last entry is incomplete';
  if (files >= storage.nb_files) return undefined;
  return `its last storage holds ${formatCount(files)} of its ${formatCount(storage.nb_files)} files`;
}

function* tablesIn(chunks: Iterable<Buffer>): Generator<Table> {
  let table: Table = { depth: 0, line: 1, text: '' };
  let number = 0;
  for (const line of linesIn(chunks)) {
    number++;
    const childrenKeys = HEADER.exec(line)?.[1];
    if (childrenKeys === undefined) {
      table.text += `${line}\n`;
      continue;
    }
    yield table;
    table = { depth: 1 + childrenKeys.length / '.children'.length, line: number, text: '\n' };
  }
  yield table;
}

/** gocatcli writes a name's bytes as they are, UTF-8 or not. */
function* linesIn(chunks: Iterable<Buffer>): Generator<string> {
  let rest: Buffer[] = [];
  for (const chunk of chunks) {
    const end = chunk.lastIndexOf('\n');
    if (end >= 0) {
      yield* fromBytes(Buffer.concat([...rest, chunk.subarray(0, end)])).split('\n');
      rest = [];
    }
    rest.push(chunk.subarray(end + 1));
  }
  yield fromBytes(Buffer.concat(rest));
}
