import zlib from 'node:zlib';

/** Names come out a tenth larger than at the usual level, in half the time. Times and hashes gain nothing from more effort. */
export const LEVELS = { names: 3, details: 1 };

type Engine = zlib.Gzip & zlib.ZlibReset;

/**
 * Makes gzip members on the thread pool. It reuses its zlib engines: a new one allocates 256 KB that only a full garbage
 * collection frees, which costs more than the compression itself.
 */
export class Deflater {
  readonly #level: number;
  readonly #idle: Engine[] = [];

  constructor(level = LEVELS.names) {
    this.#level = level;
  }

  deflate(bytes: Buffer): Promise<Buffer> {
    const engine = this.#idle.pop() ?? newEngine(this.#level);
    return new Promise((resolve, reject) => {
      engine.once('error', reject);
      engine.write(bytes, (error) => {
        if (error) return reject(error);
        engine.off('error', reject);
        resolve(engine.read() as Buffer);
        engine.reset();
        this.#idle.push(engine);
      });
    });
  }

  close(): void {
    for (const engine of this.#idle.splice(0)) engine.close();
  }
}

/** Each write makes a whole member, which is read only when it is all there. */
function newEngine(level: number): Engine {
  const options = { level, flush: zlib.constants.Z_FINISH, chunkSize: 65_536, readableHighWaterMark: 2 ** 30 };
  return zlib.createGzip(options) as Engine;
}

const GZIP_HEADER = Buffer.from([0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 3]);
const MAX_STORED_BLOCK = 0xffff;

/** A gzip member that holds the bytes as they are (RFC 1951, 3.2.4). It needs no zlib engine. */
export function storedMember(bytes: Buffer): Buffer {
  const pieces: Buffer[] = [GZIP_HEADER];
  for (let start = 0; start === 0 || start < bytes.length; start += MAX_STORED_BLOCK) {
    const piece = bytes.subarray(start, start + MAX_STORED_BLOCK);
    const isLast = start + MAX_STORED_BLOCK >= bytes.length;
    const blockHeader = Buffer.alloc(5, Number(isLast));
    blockHeader.writeUInt16LE(piece.length, 1);
    blockHeader.writeUInt16LE(MAX_STORED_BLOCK - piece.length, 3);
    pieces.push(blockHeader, piece);
  }
  const trailer = Buffer.alloc(8);
  trailer.writeUInt32LE(zlib.crc32(bytes), 0);
  trailer.writeUInt32LE(bytes.length, 4);
  return Buffer.concat([...pieces, trailer]);
}
