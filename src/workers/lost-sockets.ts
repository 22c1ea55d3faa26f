// A cleaner of /tmp may delete the socket of a live worker, which could then be neither asked nor stopped. The kernel
// still lists the socket, so the worker can be found, and told by a signal to listen again.
import fs from 'node:fs';
import { dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { unlessMissing } from '../base/error.ts';
import { LISTEN_AGAIN_SIGNAL } from './protocol.ts';

/** A pass asks about many workers at once. One search serves them all. */
const SEARCH_FRESH_MS = 500;
const LISTEN_TIMEOUT_MS = 2000;

let lastSearch: { at: number; workers: { pid: number; socket: string }[] } | undefined;

/** Has the worker of this socket, if one is running, make the socket again. */
export async function restoreSocket(socket: string): Promise<void> {
  if (fs.existsSync(socket)) return;
  const owners = runningWorkers().filter((worker) => worker.socket === socket);
  const deadline = performance.now() + LISTEN_TIMEOUT_MS;
  for (const { pid } of owners) {
    while (!fs.existsSync(socket) && socketOf(pid) === socket && performance.now() < deadline) {
      if (!askToListen(pid)) break;
      await sleep(20);
    }
  }
}

/** The sockets that running workers should have in a runtime folder, whether or not they are there. */
export function expectedSockets(folder: string): string[] {
  const workers = runningWorkers().filter(({ pid, socket }) => dirname(socket) === folder && socketOf(pid) === socket);
  return workers.map(({ socket }) => socket);
}

/** The process of this socket's worker, found without the socket and the file that holds its id. */
export function workerProcess(socket: string): number | undefined {
  return runningWorkers().find((worker) => worker.socket === socket && socketOf(worker.pid) === socket)?.pid;
}

function runningWorkers(): { pid: number; socket: string }[] {
  if (!lastSearch || performance.now() - lastSearch.at > SEARCH_FRESH_MS) {
    const workers = listeningProcesses().flatMap((pid) => {
      const socket = socketOf(pid);
      return socket === undefined ? [] : { pid, socket };
    });
    lastSearch = { at: performance.now(), workers };
  }
  return lastSearch.workers;
}

/** A worker binds a name from `temporaryFor`, which holds its process id. The kernel keeps that name after it is deleted. */
const BOUND_NAME = /\/\.alcove-(\d+)-\w+\.tmp$/gm;

function listeningProcesses(): number[] {
  const table = unlessMissing(() => fs.readFileSync('/proc/net/unix', 'latin1')) ?? '';
  const pids = [...table.matchAll(BOUND_NAME)].map(([, pid]) => Number(pid));
  return [...new Set(pids)];
}

/** A worker's command line ends with its program and its socket. */
const WORKER_COMMAND = /\/(?:mounts|links)\/[^/\0]+\.cjs\0([^\0]+\.sock)\0$/;

/** The socket of a process, if it is one of this user's workers. */
function socketOf(pid: number): string | undefined {
  try {
    if (fs.statSync(`/proc/${pid}`).uid !== process.getuid?.()) return undefined;
    return WORKER_COMMAND.exec(fs.readFileSync(`/proc/${pid}/cmdline`, 'utf8'))?.[1];
  } catch {
    return undefined;
  }
}

function askToListen(pid: number): boolean {
  try {
    return process.kill(pid, LISTEN_AGAIN_SIGNAL);
  } catch {
    return false;
  }
}
