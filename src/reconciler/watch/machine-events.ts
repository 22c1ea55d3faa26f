import fs from 'node:fs';
import type { Paths } from '../../base/paths.ts';
import { onWorkerEnd } from '../../workers/supervise.ts';
import type { PartPlan } from '../pass/plan.ts';

/** Node can't wait for the mount table to change, so it is read this often. */
const MOUNT_POLL_MS = 500;

/** Reports when the mount table changes, and when a worker ends. */
export class MachineEvents {
  readonly #paths: Paths;
  readonly #onEvent: () => void;
  readonly #timer: NodeJS.Timeout;
  /** The function that stops listening to each worker, by its part's id and its process id. */
  readonly #workers = new Map<string, () => void>();
  #table = readTable();

  constructor(paths: Paths, onEvent: () => void) {
    this.#paths = paths;
    this.#onEvent = onEvent;
    this.#timer = setInterval(() => {
      const table = readTable();
      if (table === this.#table) return;
      this.#table = table;
      onEvent();
    }, MOUNT_POLL_MS);
  }

  /** Listens to the workers that a pass observed, and to no others. */
  follow(parts: PartPlan[]): void {
    const observed = new Map(
      parts.filter(({ verdict }) => verdict.pid).map(({ part, verdict }) => [`${part.id} ${verdict.pid}`, part.id]),
    );
    for (const [key, cancel] of this.#workers) {
      if (observed.has(key)) continue;
      cancel();
      this.#workers.delete(key);
    }
    for (const [key, id] of observed)
      if (!this.#workers.has(key)) this.#workers.set(key, onWorkerEnd(this.#paths, id, this.#onEvent));
  }

  close(): void {
    clearInterval(this.#timer);
    this.follow([]);
  }
}

function readTable(): string {
  return fs.readFileSync('/proc/self/mountinfo', 'latin1');
}
