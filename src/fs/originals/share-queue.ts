// Node has four threads for file calls, and a call on a share that hangs keeps its thread. So each share gets only two.

const CALLS_AT_ONCE = 2;

interface Queue {
  running: number;
  waiting: (() => void)[];
}

const queues = new Map<string, Queue>();

/** Runs `call` when the share has a thread to spare. `share` is its mount point, or undefined for a local disk. */
export async function onShare<T>(share: string | undefined, call: () => Promise<T>): Promise<T> {
  if (share === undefined) return call();
  const queue = queues.get(share) ?? { running: 0, waiting: [] };
  queues.set(share, queue);
  if (queue.running < CALLS_AT_ONCE) queue.running++;
  else await new Promise<void>((resolve) => queue.waiting.push(resolve));
  try {
    return await call();
  } finally {
    // The next call takes this one's place, so the count stays as it is.
    const next = queue.waiting.shift();
    if (next) next();
    else queue.running--;
  }
}
