import fs from 'node:fs';
import { fsPath } from '../../base/bytes.ts';
import { AlcoveError } from '../../base/error.ts';
import type { OnProgress } from '../../base/progress.ts';
import { fileChunks, utf8Chunks } from '../text-file.ts';
import { readJsonCatalog } from './json.ts';
import type { CatalogFile } from './storage.ts';
import { readTomlCatalog } from './toml.ts';

const GOCATCLI_TOML = /^\s*(tool\s*=.*gocatcli|\[\[storages\]\])/m;
const CSV_LISTING = /^(name,type,path|"[^\n]*","storage",)/;
/** The first bytes of gzip, xz, bzip2, zip and zstd. */
const COMPRESSED = /^(\x1f\x8b|\xfd7zXZ|BZh|PK\x03\x04|\x28\xb5\x2f\xfd)/;

/** Reads a catalog of catcli or gocatcli, told apart by content. It throws unless the whole file is sound. */
export async function readCatalogFile(file: string, onProgress?: OnProgress): Promise<CatalogFile> {
  if (!fs.statSync(fsPath(file)).isFile()) {
    throw new AlcoveError('bad-input', 'not a catalog: it is not a file', { position: { file } });
  }
  const chunks = (): Generator<Buffer> => utf8Chunks(fileChunks(file, onProgress));
  const [first = Buffer.alloc(0)] = chunks();
  const start = first.toString('latin1').trimStart();
  if (start.startsWith('{')) return readJsonCatalog(file, chunks);
  if (GOCATCLI_TOML.test(start)) return readTomlCatalog(file, chunks());
  throw notACatalog(file, start);
}

function notACatalog(file: string, start: string): AlcoveError {
  const refusal = (cause: string, remedy?: string): AlcoveError =>
    new AlcoveError('bad-input', `not a catcli or gocatcli catalog: ${cause}`, { position: { file }, remedy });
  if (start === '') return refusal('the file is empty');
  if (CSV_LISTING.test(start))
    return refusal('it is a CSV listing', 'Give the catalog that the listing was printed from.');
  if (COMPRESSED.test(start)) return refusal('it is compressed', 'Unpack it first.');
  return refusal("it is neither JSON nor gocatcli's TOML");
}
