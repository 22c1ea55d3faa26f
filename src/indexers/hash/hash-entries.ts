import { availableParallelism } from 'node:os';
import type { OnProgress } from '../../base/progress.ts';
import type { HashAlgorithm } from '../../store/catalog/records.ts';
import type { Entry } from '../../store/snapshot/entry.ts';
import { HashPool, TASK_BYTES } from './hash-pool.ts';
import type { FreshHash } from './hash-task.ts';

const TASK_FILES = 256;
/** How far the threads may run ahead of a large file that delays the output. */
const BATCHES_AHEAD = 8;
/** Each costs about 10 MB, and this many outrun a fast SSD. */
const MOST_THREADS = 8;

export interface HashOrder {
  root: string;
  algorithm: HashAlgorithm;
  /** The prefix of the journal's files. */
  journal?: string;
  oneReader: boolean;
  /** How much there is to do. */
  files: number;
  bytes: number;
  wants(entry: Entry): boolean;
  /** A file's hash, if an earlier attempt has made it. Is asked in walk order. */
  known(file: Entry): string | undefined;
  /** Gives the entry that takes the file's place. */
  onHash(file: Entry, fresh: FreshHash): Entry;
  onFailure(file: Entry, cause: string): void;
}

/** The same entries in the same order, with a hash on each that `wants` one and could be read. */
export async function* hashEntries(
  batches: AsyncIterable<Entry[]>,
  order: HashOrder,
  onProgress: OnProgress,
): AsyncGenerator<Entry[]> {
  const tasks = Math.ceil(order.bytes / TASK_BYTES + order.files / TASK_FILES);
  const size = order.oneReader ? 1 : Math.min(availableParallelism(), MOST_THREADS, order.files, tasks);
  const root = order.root.endsWith('/') ? order.root : `${order.root}/`;
  const pool = new HashPool(Math.max(1, size), { root, algorithm: order.algorithm }, order.journal);
  let reported = -1;
  // A job that reports no progress is taken to have hung, so nothing is reported while the disk gives no data.
  const report = (): void => {
    const progress = pool.bytesRead + pool.filesDone;
    if (progress === reported) return;
    reported = progress;
    onProgress({ activity: 'hashing', done: pool.bytesRead, total: order.bytes, unit: 'bytes' });
  };
  const timer = setInterval(report, 120);
  try {
    const ahead: Promise<Entry[]>[] = [];
    for await (const batch of batches) {
      const hashed = hashBatch(batch, pool, order);
      // A failure is thrown when this batch's turn comes.
      hashed.catch(() => undefined);
      ahead.push(hashed);
      if (ahead.length <= BATCHES_AHEAD) continue;
      yield await ahead.shift()!;
      reported = -1;
    }
    for (const hashed of ahead) yield await hashed;
  } finally {
    clearInterval(timer);
    pool.close();
  }
}

async function hashBatch(batch: Entry[], pool: HashPool, order: HashOrder): Promise<Entry[]> {
  const tasks: { positions: number[]; bytes: number }[] = [];
  batch.forEach((entry, at) => {
    if (!order.wants(entry)) return;
    const known = order.known(entry);
    if (known !== undefined) {
      batch[at] = order.onHash(entry, { hash: known });
      return;
    }
    const size = entry.size ?? 0;
    let task = tasks.at(-1);
    if (!task || task.positions.length === TASK_FILES || task.bytes + size > TASK_BYTES) {
      task = { positions: [], bytes: 0 };
      tasks.push(task);
    }
    task.positions.push(at);
    task.bytes += size;
  });
  await Promise.all(
    tasks.map(async ({ positions, bytes }) => {
      const files = positions.map((at) => batch[at]!);
      const results = await pool.hash(files, bytes);
      results.forEach((result, at) => {
        const file = files[at]!;
        const fresh = typeof result === 'string' ? { hash: result } : result;
        if ('cause' in fresh) order.onFailure(file, fresh.cause);
        else batch[positions[at]!] = order.onHash(file, fresh);
      });
    }),
  );
  return batch;
}
