// Threads that read media files. A parser that is stuck, or that runs out of memory, costs its thread and that one file.
import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { codeOf } from '../../base/error.ts';
import { programPath } from '../../base/installation.ts';
import { THREAD_LIMITS } from '../../base/v8-tuning.ts';
import type { Reading } from './read-fields.ts';

export interface FileToRead {
  path: string;
  size?: number;
}

/** The places in the memory that a thread shares with its pool. */
export const STATE = { filesStarted: 0, isWaiting: 1 };

/** How long a parser may work on one file. The time that it waits for the disk does not count. */
const MAX_PARSE_MS = 10_000;
/** WebAssembly and buffers lie outside the heap that a thread's limits bound, so the whole process is watched too. */
const MAX_GROWTH_BYTES = 256 * 1024 * 1024;
const TICK_MS = 100;
const MOST_THREADS = 4;

const TOO_LARGE = 'its tags take too much memory to read';

interface Task {
  files: FileToRead[];
  resolve: (readings: Reading[]) => void;
  reject: (error: unknown) => void;
}

/** A thread has been ended by the file at this place of its task. */
interface Casualty {
  at: number;
  cause: string;
}

class ReaderThread {
  readonly #state = new Int32Array(new SharedArrayBuffer(8));
  readonly #worker = new Worker(programPath('threads/media'), {
    workerData: this.#state,
    resourceLimits: THREAD_LIMITS.media,
  });

  read(files: FileToRead[], onFile: () => void): Promise<Reading[] | Casualty> {
    const worker = this.#worker;
    const current = (): number => Atomics.load(this.#state, STATE.filesStarted) - 1;
    Atomics.store(this.#state, STATE.filesStarted, 0);
    let watchdog: NodeJS.Timeout;
    const outcome = new Promise<Reading[] | Casualty>((resolve, reject) => {
      let watched = { at: -1, parseMs: 0, memory: 0 };
      watchdog = setInterval(() => {
        if (current() !== watched.at) {
          watched = { at: current(), parseMs: 0, memory: process.memoryUsage.rss() };
          onFile();
        } else if (watched.at >= 0 && !Atomics.load(this.#state, STATE.isWaiting)) {
          watched.parseMs += TICK_MS;
          if (process.memoryUsage.rss() - watched.memory > MAX_GROWTH_BYTES)
            resolve({ at: watched.at, cause: TOO_LARGE });
        }
        if (watched.parseMs > MAX_PARSE_MS) resolve({ at: watched.at, cause: 'its tags take too long to read' });
      }, TICK_MS);
      worker.once('message', (readings: string) => resolve(JSON.parse(readings) as Reading[]));
      worker.once('error', (error: Error) => {
        if (codeOf(error) !== 'ERR_WORKER_OUT_OF_MEMORY' || current() < 0) reject(error);
        else resolve({ at: current(), cause: TOO_LARGE });
      });
      worker.postMessage(JSON.stringify(files));
    });
    return outcome.finally(() => {
      clearInterval(watchdog);
      worker.removeAllListeners('error');
    });
  }

  /** Does not wait: the thread may be stuck in a read. */
  close(): void {
    void this.#worker.terminate();
  }
}

/** Tasks are handed out in the order given, so one thread reads a disk in walk order. Threads start when needed. */
export class ReaderPool {
  readonly #size: number;
  readonly #onFile: () => void;
  readonly #idle: ReaderThread[] = [];
  readonly #queue: Task[] = [];
  #busy = 0;

  /** `onFile` is a sign of life: it is called now and then while files get done. */
  constructor(oneReader: boolean | undefined, onFile: () => void) {
    this.#size = oneReader ? 1 : Math.min(availableParallelism(), MOST_THREADS);
    this.#onFile = onFile;
  }

  read(files: FileToRead[]): Promise<Reading[]> {
    return new Promise((resolve, reject) => {
      this.#queue.push({ files, resolve, reject });
      if (this.#busy < this.#size) void this.#work();
    });
  }

  close(): void {
    for (const thread of this.#idle.splice(0)) thread.close();
  }

  async #work(): Promise<void> {
    this.#busy++;
    for (let task = this.#queue.shift(); task; task = this.#queue.shift()) {
      await this.#readAll(task.files).then(task.resolve, task.reject);
    }
    this.#busy--;
  }

  async #readAll(files: FileToRead[]): Promise<Reading[]> {
    if (files.length === 0) return [];
    const thread = this.#idle.pop() ?? new ReaderThread();
    const outcome = await thread.read(files, this.#onFile);
    if (Array.isArray(outcome)) {
      this.#idle.push(thread);
      return outcome;
    }
    thread.close();
    const before = await this.#readAll(files.slice(0, outcome.at));
    const after = await this.#readAll(files.slice(outcome.at + 1));
    return [...before, { broken: outcome.cause }, ...after];
  }
}
