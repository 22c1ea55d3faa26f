// A task is a call that goes on after its request, such as a rescan. Whoever opens the page sees its progress.
import { randomUUID } from 'node:crypto';
import type { OperationEvent } from '../../app/operation.ts';
import { AlcoveError } from '../../base/error.ts';
import type { Progress } from '../../base/progress.ts';
import { type AdmittedCall, type Calls, warningIn } from './calls.ts';
import { type PublicProblem, publicProblem } from './errors.ts';
import { MOST_TASKS, Slots } from './limits.ts';

const KEPT_TASKS = 20;
const KEPT_MESSAGES = 20;
/** Older results are dropped once those that are kept have this many characters. */
const KEPT_RESULT_SIZE = 8 * 1024 * 1024;

export interface TaskStatus {
  id: string;
  operation: string;
  args: unknown;
  /** `done` means that it gave a result, which may still list errors, as that of `--json` does. */
  state: 'running' | 'done' | 'failed' | 'cancelled';
  /** ISO 8601, in UTC. */
  started: string;
  ended?: string;
  progress: (Progress & { label: string })[];
  /** Its latest notes and warnings. */
  messages: string[];
  error?: PublicProblem;
}

interface Task {
  status: TaskStatus;
  stop: AbortController;
  finished?: Promise<void>;
  /** As JSON. */
  result?: string;
}

export class Tasks {
  readonly #calls: Calls;
  readonly #slots = new Slots(MOST_TASKS, 'tasks');
  /** The oldest is first. */
  readonly #tasks = new Map<string, Task>();

  constructor(calls: Calls) {
    this.#calls = calls;
  }

  start(call: AdmittedCall): TaskStatus {
    const free = this.#slots.take();
    const status: TaskStatus = {
      id: randomUUID(),
      operation: call.name,
      args: call.input.args,
      state: 'running',
      started: new Date().toISOString(),
      progress: [],
      messages: [],
    };
    const task: Task = { status, stop: new AbortController() };
    this.#tasks.set(status.id, task);
    task.finished = this.#run(task, call).finally(free);
    return status;
  }

  /** The newest is first. */
  list(): TaskStatus[] {
    return [...this.#tasks.values()].map(({ status }) => status).reverse();
  }

  /** The status as JSON, with the `result` once there is one. */
  textOf(id: string): string {
    const { status, result } = this.#find(id);
    const text = JSON.stringify(status);
    return result === undefined ? text : `${text.slice(0, -1)},"result":${result}}`;
  }

  /** Cancels a task that is running, and waits until it can change nothing more. A task that has ended is forgotten. */
  async remove(id: string): Promise<TaskStatus> {
    const task = this.#find(id);
    if (task.status.state !== 'running') this.#tasks.delete(id);
    task.stop.abort();
    await task.finished;
    return task.status;
  }

  async cancelAll(): Promise<void> {
    await Promise.all([...this.#tasks.keys()].map((id) => this.remove(id)));
  }

  #find(id: string): Task {
    const task = this.#tasks.get(id);
    if (task) return task;
    throw new AlcoveError('not-found', 'there is no such task', {
      remedy: 'A restart of the server forgets them all.',
    });
  }

  async #run(task: Task, call: AdmittedCall): Promise<void> {
    const { status, stop } = task;
    try {
      task.result = await this.#calls.run(call, { signal: stop.signal, onEvent: (event) => record(status, event) });
      status.state = 'done';
    } catch (error) {
      status.state = stop.signal.aborted ? 'cancelled' : 'failed';
      if (status.state === 'failed') status.error = publicProblem(error);
    }
    status.ended = new Date().toISOString();
    status.progress = [];
    this.#forgetOldest(task);
  }

  #forgetOldest(justEnded: Task): void {
    let count = 1;
    let size = justEnded.result?.length ?? 0;
    for (const task of [...this.#tasks.values()].reverse()) {
      if (task === justEnded || task.status.state === 'running') continue;
      count++;
      size += task.result?.length ?? 0;
      if (count > KEPT_TASKS || size > KEPT_RESULT_SIZE) this.#tasks.delete(task.status.id);
    }
  }
}

function record(status: TaskStatus, event: OperationEvent): void {
  if (event.type === 'progress') {
    const { label, progress } = event;
    const others = status.progress.filter((each) => each.label !== label);
    status.progress = progress
      ? [...others, { label, ...progress }].sort((a, b) => (a.label < b.label ? -1 : 1))
      : others;
    return;
  }
  const message = event.type === 'note' ? event.text : warningIn(event);
  if (message !== undefined) status.messages = [...status.messages, message].slice(-KEPT_MESSAGES);
}
