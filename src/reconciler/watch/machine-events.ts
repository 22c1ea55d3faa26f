import fs from 'node:fs';
import type { Paths } from '../../base/paths.ts';
import { onWorkerEnd } from '../../workers/supervise.ts';
import type { PartPlan } from '../pass/plan.ts';

/** Node can't wait for the mount table to change, so it is read this often. */
const MOUNT_POLL_MS = 500;

/** Tells of a change in the mount table, and of a worker's end. */
export class MachineEvents {
  readonly #paths: Paths;
  readonly #onEvent: () => void;
  readonly #timer: NodeJS.Timeout;
  /** By part id and process id, how to stop listening. */
  readonly #workers = new Map<string, () => void>();
  #table = readTable();

  constructor(paths: Paths, onEvent: () => void) {
    this.#paths = paths;
    this.#onEvent = onEvent;
    this.#timer = setInterval(() => {
      const before = this.#table;
      if ((this.#table = readTable()) !== before) onEvent();
    }, MOUNT_POLL_MS);
  }

  /** Listens to the workers that a pass saw, and to no others. */
  follow(parts: PartPlan[]): void {
    const seen = new Map(
      parts.filter(({ verdict }) => verdict.pid).map(({ part, verdict }) => [`${part.id} ${verdict.pid}`, part.id]),
    );
    for (const [key, cancel] of this.#workers) {
      if (seen.has(key)) continue;
      cancel();
      this.#workers.delete(key);
    }
    for (const [key, id] of seen)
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
