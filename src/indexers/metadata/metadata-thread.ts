import { once } from 'node:events';
import type { Worker } from 'node:worker_threads';
import { AlcoveError, type Problem } from '../../base/error.ts';
import { programPath } from '../../base/installation.ts';
import { THREAD_LIMITS } from '../../base/v8-tuning.ts';
import type { StoredChecksum } from '../../store/facets/checksums.ts';
import type { RomFile } from '../games/rom-checksum.ts';
import type { MetadataOrder } from './import-metadata.ts';

export type MetadataRequest = { order: MetadataOrder } | { rom: RomFile } | { lowerPriority: true };
export type MetadataReply = { checksum?: StoredChecksum } | { problem: Problem };

/**
 * A thread that reads metadata files and ROMs, so that the view keeps answering and gets the memory back afterwards.
 * It takes one request at a time. While `paused[0]` is not 0, it reads no further in a ROM.
 */
export class MetadataThread {
  readonly #worker: Worker;
  readonly #signal: AbortSignal;

  constructor(paused: Int32Array, signal: AbortSignal) {
    const { Worker } = process.getBuiltinModule('node:worker_threads');
    const options = { workerData: paused, execArgv: [], resourceLimits: THREAD_LIMITS.metadata };
    // `once` reports an error during a request. One between two requests must not end the process.
    this.#worker = new Worker(programPath('threads/metadata'), options).on('error', () => undefined);
    this.#signal = signal;
  }

  async importMetadata(order: MetadataOrder): Promise<void> {
    await this.#ask({ order });
  }

  /** From now on the thread runs only when nothing else wants the processor. */
  async lowerPriority(): Promise<void> {
    await this.#ask({ lowerPriority: true });
  }

  /** Undefined if the file can't be read. */
  async checksumOf(rom: RomFile): Promise<StoredChecksum | undefined> {
    return (await this.#ask({ rom })).checksum;
  }

  end(): void {
    void this.#worker.terminate();
  }

  async #ask(request: MetadataRequest): Promise<{ checksum?: StoredChecksum }> {
    this.#worker.postMessage(request);
    const [reply] = (await once(this.#worker, 'message', { signal: this.#signal })) as [MetadataReply];
    if ('problem' in reply) throw AlcoveError.from(reply.problem);
    return reply;
  }
}
