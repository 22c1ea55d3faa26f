// A cleaner of /tmp may delete the socket of a live worker, which could then be neither asked nor stopped. A worker has
// its socket's path on its command line, so it can still be found in /proc, and told by a signal to listen again.
import fs from 'node:fs';
import { dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { LISTEN_AGAIN_SIGNAL } from './protocol.ts';

/** A pass asks about many workers at once. One search of /proc serves them all. */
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

/** Call after starting a worker, which an earlier search can't have seen. */
export function forgetSearch(): void {
  lastSearch = undefined;
}

function runningWorkers(): { pid: number; socket: string }[] {
  if (!lastSearch || performance.now() - lastSearch.at > SEARCH_FRESH_MS) {
    const pids = fs.readdirSync('/proc').map(Number).filter(Number.isInteger);
    const workers = pids.flatMap((pid) => {
      const socket = socketOf(pid);
      return socket === undefined ? [] : { pid, socket };
    });
    lastSearch = { at: performance.now(), workers };
  }
  return lastSearch.workers;
}

const WORKER_COMMAND = /\/(?:mounts|links)\/[^/\0]+\.cjs\0([^\0]+\.sock)\0$/;

/** The socket of a process, if it is one of this user's workers. */
function socketOf(pid: number): string | undefined {
  try {
    const socket = WORKER_COMMAND.exec(fs.readFileSync(`/proc/${pid}/cmdline`, 'utf8'))?.[1];
    return socket && fs.statSync(`/proc/${pid}`).uid === process.getuid?.() ? socket : undefined;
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
