// Every change that Alcove makes to V8's defaults, with its reason. V8 is tuned for a browser tab on a large machine.
// Alcove runs many small processes, often on a MiSTer with 500 MB. Run the benchmarks after changing a number.
import type { ResourceLimits } from 'node:worker_threads';

/** Flags that must be on Node's command line, because they size the heap before any code runs. */
export const PROCESS_FLAGS = {
  /** A worker lives long and makes little garbage. The default young heap would add 50 MB to one with a large view. */
  worker: ['--max-semi-space-size=2'],
  /** The listings of a walk would outlive a smaller young heap. It grows only once a walk has begun, and in one step. */
  catalogWorker: ['--max-semi-space-size=8', '--semi-space-growth-factor=8'],
  /** A scan's garbage is short-lived, and the default heap would add 40 MB to its peak. The other cores are busy with the walk. */
  databaseJob: ['--max-semi-space-size=4', '--heap-growing-percent=30', '--single-threaded-gc'],
  /**
   * A catalog job keeps little alive, so collecting early is cheap, and a million entries fit in 200 MB. A heap this
   * small is collected before helper threads would wake, and the other cores are busy with the walk.
   * With a smaller young heap, batches of entries outlive it, and a rescan that follows moves is slower.
   */
  catalogJob: ['--max-semi-space-size=8', '--heap-growing-percent=30', '--single-threaded-gc'],
  /** It reads one games folder after another beside a MiSTer's workers, and keeps nothing of the one before. */
  gamesJob: ['--max-semi-space-size=2', '--heap-growing-percent=30'],
  /** Counting copies makes millions of entries that die at once, and keeps its tables outside the heap. */
  censusJob: ['--min-semi-space-size=16', '--max-semi-space-size=16', '--heap-growing-percent=50'],
} as const;

/** Heap limits for threads. Each thread has a heap of its own, so the defaults would be paid once for every thread. */
export const THREAD_LIMITS = {
  /** It reads into one buffer, which lies outside the heap. */
  hash: { maxYoungGenerationSizeMb: 2, maxOldGenerationSizeMb: 64 },
  /** Its garbage is the text of one block at a time. */
  match: { maxYoungGenerationSizeMb: 3 },
  /** It holds a system's DATs for a moment, inside a view's process on a MiSTer. */
  metadata: { maxYoungGenerationSizeMb: 4 },
  /** The limit ends a parser that a broken file has sent astray. */
  media: { maxYoungGenerationSizeMb: 8, maxOldGenerationSizeMb: 128 },
} as const satisfies Record<string, ResourceLimits>;

/** Flags that a running process sets for itself. */
const PROFILES = {
  /** Without this, `watch` would grow by 40 MB over a few hundred passes. */
  watch: '--optimize-for-size --no-opt',
  /** V8 lets garbage grow to several times the live data, which for a long playlist is 100 MB. */
  playlistWorker: '--heap-growing-percent=40',
  /**
   * A walk of a catalog comes once, to code that has never run, so that is compiled at once. Its garbage is collected
   * sooner than helper threads would wake, and is not left to grow to several times the nodes that it keeps.
   */
  catalogWorker: '--always-sparkplug --no-parallel-scavenge --heap-growing-percent=40',
  /** It keeps a small record for each folder, and reading a large tree would leave several times that in garbage. */
  liveDatabase: '--heap-growing-percent=20',
  /**
   * A search's garbage dies young, and is collected sooner than helper threads would wake on a busy machine.
   * Searches come seldom and last a millisecond, so their code is compiled at once, and kept however long it lies unused.
   */
  server: '--no-parallel-scavenge --heap-growing-percent=30 --always-sparkplug --no-flush-bytecode',
} as const;

export function tuneV8(profile: keyof typeof PROFILES): void {
  setFlags(PROFILES[profile]);
}

/** After this long, the optimising compiler saves more time than it costs. */
const BRIEF_RUN_MS = 1000;

/**
 * Turns the optimising compiler off for the first second. In a run of a fifth of a second it would use a third of the
 * processor time, on code that has finished before the optimised version is ready.
 */
export function expectBriefRun(): void {
  // Node's own modules lose their stored bytecode once a flag has changed, so those that a pass uses are loaded first.
  for (const name of ['child_process', 'crypto']) process.getBuiltinModule(name);
  setFlags('--no-opt');
  setTimeout(setFlags, BRIEF_RUN_MS, '--opt').unref();
}

/** How far the heap may grow before `dropGarbage` collects. */
const GARBAGE_LIMIT_BYTES = 3 * 1024 * 1024;

/**
 * Returns a function to call after work that leaves much garbage. V8 would let 40 MB of old listings pile up, which is
 * a tenth of a MiSTer's memory. The function collects only if the heap has grown, so small views never pay for it.
 */
export function garbageDropper(): () => void {
  let smallestHeap = process.memoryUsage().heapUsed;
  let hasCollected = false;
  return function dropGarbage() {
    const { heapUsed } = process.memoryUsage();
    smallestHeap = Math.min(smallestHeap, heapUsed);
    if (heapUsed - smallestHeap < GARBAGE_LIMIT_BYTES) return;
    if (!hasCollected) setFlags('--optimize-for-size');
    hasCollected = true;
    collectGarbage();
    smallestHeap = process.memoryUsage().heapUsed;
  };
}

let collector: (() => void) | undefined;

/** For when many buffers have just been given up. They lie outside the heap, so V8 would be in no hurry to free them. */
export function collectGarbage(): void {
  collector ??= exposeCollector();
  collector();
}

function exposeCollector(): () => void {
  setFlags('--expose-gc');
  return process.getBuiltinModule('node:vm').runInNewContext('gc') as () => void;
}

/**
 * Makes `compile` compile every function at once, so that a code cache holds them all. The flag is put back before
 * this returns, because a cache records the flags, and V8 rejects one whose flags differ from its own.
 */
export function compileEagerly<T>(compile: () => T): T {
  setFlags('--no-lazy');
  try {
    return compile();
  } finally {
    setFlags('--lazy');
  }
}

function setFlags(flags: string): void {
  // Loaded on use, since most commands change no flag.
  process.getBuiltinModule('node:v8').setFlagsFromString(flags);
}
