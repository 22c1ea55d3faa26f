import zlib from 'node:zlib';

/** Blocks come out a tenth larger than at the usual level, in half the time. */
const LEVEL = 3;

type Engine = zlib.Gzip & zlib.ZlibReset;

/**
 * Makes gzip members on the thread pool. It reuses its zlib engines: a new one allocates 256 KB that only a full garbage
 * collection frees, which costs more than the compression itself.
 */
export class Deflater {
  readonly #idle: Engine[] = [];

  deflate(bytes: Buffer): Promise<Buffer> {
    const engine = this.#idle.pop() ?? newEngine();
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
function newEngine(): Engine {
  const options = { level: LEVEL, flush: zlib.constants.Z_FINISH, chunkSize: 65_536, readableHighWaterMark: 2 ** 30 };
  return zlib.createGzip(options) as Engine;
}
