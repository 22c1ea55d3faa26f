import fs from 'node:fs';
import { fsPath } from '../../base/bytes.ts';
import { AlcoveError } from '../../base/error.ts';
import type { OnProgress } from '../../base/progress.ts';
import { sniffText } from '../text.ts';
import { readJsonCatalog } from './json.ts';
import type { CatalogFile } from './storage.ts';
import { readTomlCatalog } from './toml.ts';

const CHUNK = 65_536;

/** Reads a catalog of catcli or gocatcli, told apart by content. It throws unless the whole file is sound. */
export async function readCatalogFile(file: string, onProgress?: OnProgress): Promise<CatalogFile> {
  const fd = fs.openSync(fsPath(file), fs.constants.O_RDONLY | fs.constants.O_NONBLOCK);
  try {
    if (!fs.fstatSync(fd).isFile())
      throw new AlcoveError('bad-input', 'not a catalog: it is not a file', { position: { file } });
    const chunks = (): Generator<Buffer> => utf8Chunks(fd, onProgress);
    const [first = Buffer.alloc(0)] = chunks();
    const start = first.toString('latin1').trimStart();
    if (start.startsWith('{')) return await readJsonCatalog(file, chunks);
    if (/^\s*(tool\s*=.*gocatcli|\[\[storages\]\])/m.test(start)) return await readTomlCatalog(file, chunks());
    throw notACatalog(file, start);
  } finally {
    fs.closeSync(fd);
  }
}

function notACatalog(file: string, start: string): AlcoveError {
  const [cause, remedy] =
    start === ''
      ? ['the file is empty']
      : /^(name,type,path|"[^\n]*","storage",)/.test(start)
        ? ['it is a CSV listing', 'Give the catalog that the listing was printed from.']
        : /^\x1f\x8b|^\xfd7zXZ|^BZh|^PK\x03\x04|^\x28\xb5\x2f\xfd/.test(start)
          ? ['it is compressed', 'Unpack it first.']
          : ["it is neither JSON nor gocatcli's TOML"];
  return new AlcoveError('bad-input', `not a catcli or gocatcli catalog: ${cause}`, { position: { file }, remedy });
}

/** The file without its byte order mark, and as UTF-8 if an editor saved it as UTF-16. */
function* utf8Chunks(fd: number, onProgress?: OnProgress): Generator<Buffer> {
  const head = Buffer.alloc(512);
  const { encoding, bom } = sniffText(head.subarray(0, fs.readSync(fd, head, 0, head.length, 0)));
  const decoder = encoding.startsWith('utf-16') ? new TextDecoder(encoding) : undefined;
  const total = fs.fstatSync(fd).size;
  for (let done = bom; ;) {
    const buffer = Buffer.allocUnsafe(CHUNK);
    const chunk = buffer.subarray(0, fs.readSync(fd, buffer, 0, CHUNK, done));
    if (chunk.length === 0) return;
    done += chunk.length;
    onProgress?.({ activity: 'reading', done, total, unit: 'bytes' });
    yield decoder ? Buffer.from(decoder.decode(chunk, { stream: true })) : chunk;
  }
}
