// The server's tasks, such as rescans. Asking for them is also how the page notices that the server has gone or is back.
import type { TaskStatus } from '../../../src/server/http/tasks.ts';
import { connection, type InputOf, type OfferedName, refreshAll, request } from './api.ts';
import { loadServerInfo, server } from './session.ts';
import { Store } from './store.ts';

const BUSY_POLL_MS = 500;
const IDLE_POLL_MS = 4000;
const LOST_POLL_MS = 1000;

export type { TaskStatus };

export const tasks = new Store<TaskStatus[]>([]);

let timer: number | undefined;

export function isRunning({ state }: TaskStatus): boolean {
  return state === 'running';
}

/** Asks now, and then again and again. */
export async function pollTasks(): Promise<void> {
  clearTimeout(timer);
  try {
    if (!server.get() || connection.get() !== 'open') await loadServerInfo();
    if (!document.hidden) await loadTasks();
  } catch {
    // `connection` says what is wrong.
  }
  const usualDelay = tasks.get().some(isRunning) ? BUSY_POLL_MS : IDLE_POLL_MS;
  clearTimeout(timer);
  timer = window.setTimeout(() => void pollTasks(), connection.get() === 'lost' ? LOST_POLL_MS : usualDelay);
}

async function loadTasks(): Promise<void> {
  const { result } = await request<TaskStatus[]>('GET', 'tasks');
  const before = tasks.get();
  if (JSON.stringify(result) === JSON.stringify(before)) return;
  tasks.set(result);
  const hasJustEnded = (task: TaskStatus): boolean =>
    !isRunning(task) && before.some((earlier) => earlier.id === task.id && isRunning(earlier));
  if (!result.some(hasJustEnded)) return;
  refreshAll();
  await loadServerInfo();
}

export async function startTask<Name extends OfferedName>(operation: Name, input: InputOf<Name>): Promise<void> {
  const { result } = await request<TaskStatus>('POST', 'tasks', { body: { operation, input } });
  tasks.set([result, ...tasks.get().filter(({ id }) => id !== result.id)]);
  await pollTasks();
}

/** Cancels a task, or forgets one that has ended. */
export async function removeTask({ id }: TaskStatus): Promise<void> {
  await request('DELETE', `tasks/${id}`).finally(pollTasks);
}
