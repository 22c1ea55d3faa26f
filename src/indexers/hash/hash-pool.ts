import { Worker } from 'node:worker_threads';
import { programPath } from '../../base/installation.ts';
import { THREAD_LIMITS } from '../../base/v8-tuning.ts';
import type { FileToHash, HashResult, HashSettings } from './hash-task.ts';
import { newJournalFile } from './journal.ts';

/** A task is closed at this size. */
export const TASK_BYTES = 8 * 1024 * 1024;
/** A thread is sent tasks in advance, so that it need not wait for a busy main thread. None is queued behind a large one. */
const TASKS_PER_THREAD = 4;

interface Task {
  files: FileToHash[];
  bytes: number;
  resolve(results: HashResult[]): void;
  reject(error: unknown): void;
}

interface Thread {
  worker: Worker;
  tasks: Task[];
}

/** Threads that hash files. Tasks are handed out in the order given, so one thread reads a disk in walk order. */
export class HashPool {
  readonly #counters = new BigInt64Array(new SharedArrayBuffer(16));
  readonly #threads: Thread[];
  readonly #queue: Task[] = [];
  #failure: Error | undefined;

  constructor(size: number, { root, algorithm }: Pick<HashSettings, 'root' | 'algorithm'>, journal?: string) {
    this.#threads = Array.from({ length: size }, () => {
      const journalFile = journal && newJournalFile(journal);
      const worker = new Worker(programPath('threads/hash'), {
        workerData: { root, algorithm, journalFile, counters: this.#counters } satisfies HashSettings,
        resourceLimits: THREAD_LIMITS.hash,
      });
      const thread: Thread = { worker, tasks: [] };
      worker.on('error', (error: Error) => this.#fail(error));
      worker.on('message', (results: HashResult[]) => {
        thread.tasks.shift()?.resolve(results);
        this.#handOut();
      });
      return thread;
    });
  }

  get bytesRead(): number {
    return Number(Atomics.load(this.#counters, 0));
  }

  get filesDone(): number {
    return Number(Atomics.load(this.#counters, 1));
  }

  hash(files: FileToHash[], bytes: number): Promise<HashResult[]> {
    return new Promise((resolve, reject) => {
      if (this.#failure) return reject(this.#failure);
      this.#queue.push({ files, bytes, resolve, reject });
      this.#handOut();
    });
  }

  /** Does not wait: a thread may be stuck in a read. */
  close(): void {
    for (const { worker } of this.#threads) void worker.terminate();
  }

  #handOut(): void {
    const load = ({ tasks }: Thread): number => tasks.reduce((sum, task) => sum + task.bytes + 1, 0);
    while (this.#queue.length > 0) {
      const open = this.#threads.filter(
        (thread) => thread.tasks.length < TASKS_PER_THREAD && load(thread) < 3 * TASK_BYTES,
      );
      if (open.length === 0) return;
      const thread = open.reduce((a, b) => (load(a) <= load(b) ? a : b));
      const task = this.#queue.shift()!;
      thread.tasks.push(task);
      thread.worker.postMessage(
        JSON.stringify(
          task.files.map(({ path, size, mtime, mtimeNs, hash }) => ({ path, size, mtime, mtimeNs, hash })),
        ),
      );
    }
  }

  #fail(error: Error): void {
    this.#failure = error;
    for (const task of [...this.#queue.splice(0), ...this.#threads.flatMap(({ tasks }) => tasks.splice(0))]) {
      task.reject(error);
    }
  }
}
