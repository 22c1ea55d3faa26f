// The caller's side of a worker: start it, ask it, reload it and stop it.
import fs from 'node:fs';
import { connect, type Socket } from 'node:net';
import { basename } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { AlcoveError, codeOf } from '../base/error.ts';
import { stallTimeout } from '../base/installation.ts';
import type { Paths } from '../base/paths.ts';
import { isRunning } from '../base/processes.ts';
import { runtimeFolder, storeId } from '../base/runtime-folder.ts';
import { pidFile, socketAddress, socketFile } from './address.ts';
import { expectedSockets, restoreSocket, workerProcess } from './lost-sockets.ts';
import type { WorkerProgram } from './programs.ts';
import { onLines, type WorkerOrder, type WorkerReply, type WorkerRequest, type WorkerStatus } from './protocol.ts';
import { KILL_WAIT_MS, launch } from './start-worker.ts';

/** Five seconds, or more on a machine so slow that its user has raised ALCOVE_STALL_TIMEOUT. */
const answerTimeout = (): number => Math.max(5000, stallTimeout() / 12);

type Unanswered = 'absent' | 'silent';

/** Resolves once the worker does its job. After a failure there is no process and no mount. */
export async function startWorker(order: WorkerOrder & WorkerProgram): Promise<WorkerStatus> {
  const { paths, id } = order;
  if ((await askWorker(paths, id)) !== 'absent') throw new AlcoveError('refused', 'its worker is already running');
  removeRuntimeFiles(paths, id);
  try {
    return await launch(order);
  } catch (error) {
    if ((await askWorker(paths, id)) === 'absent') removeRuntimeFiles(paths, id);
    throw error;
  }
}

/** `absent`: nobody listens. `silent`: somebody does, but gives no answer in time. */
export async function askWorker(paths: Paths, id: string): Promise<WorkerStatus | Unanswered> {
  const reply = await request(paths, id, { verb: 'status' }, answerTimeout());
  if (typeof reply === 'string') return reply;
  return reply.ok && reply.status ? reply.status : 'silent';
}

/** If this throws, the worker's old spec is still in force. */
export async function reloadWorker(paths: Paths, id: string, spec: unknown): Promise<WorkerStatus> {
  const reply = await request(paths, id, { verb: 'reload', spec }, stallTimeout());
  if (reply === 'absent') throw new AlcoveError('crashed', 'its worker ended during the reload');
  if (reply === 'silent') throw new AlcoveError('timeout', 'its worker did not finish the reload in time');
  if (!reply.ok) throw AlcoveError.from(reply.problem);
  if (!reply.status) throw new AlcoveError('internal', 'its worker gave no status after the reload');
  return reply.status;
}

/**
 * Frees the worker's socket for a successor. The worker itself goes on until its last open file is closed.
 * One that does not answer is killed, and so leaves its mount for the caller to remove.
 */
export async function stopWorker(paths: Paths, id: string): Promise<void> {
  const reply = await request(paths, id, { verb: 'stop' }, answerTimeout());
  if (typeof reply !== 'string') {
    if (!reply.ok) throw AlcoveError.from(reply.problem);
    return;
  }
  const pid = recordedProcess(paths, id) ?? workerProcess(socketFile(paths, id));
  if (pid !== undefined) {
    try {
      process.kill(pid, 'SIGKILL');
    } catch (error) {
      if (codeOf(error) !== 'ESRCH') throw error;
    }
    for (let waited = 0; waited < KILL_WAIT_MS && isRunning(pid); waited += 10) await sleep(10);
  }
  removeRuntimeFiles(paths, id);
}

/** The ids of the workers that have a socket, though some may have died, and of those that have lost theirs. */
export function listWorkers(paths: Paths): string[] {
  const folder = runtimeFolder(paths);
  const sockets = [...fs.readdirSync(folder), ...expectedSockets(folder)].filter((name) => name.endsWith('.sock'));
  return [...new Set(sockets.map((socket) => basename(socket, '.sock')))].sort();
}

/** Calls back once, when the worker has gone or if there is none. Gives a function that cancels this. */
export function onWorkerEnd(paths: Paths, id: string, callback: () => void): () => void {
  const socket = connectTo(paths, id).on('error', () => undefined);
  socket.once('close', callback).resume();
  return () => void socket.off('close', callback).destroy();
}

function connectTo(paths: Paths, id: string): Socket {
  return connect(socketAddress(socketFile(paths, id)));
}

async function request(
  paths: Paths,
  id: string,
  message: WorkerRequest,
  timeoutMs: number,
): Promise<WorkerReply | Unanswered> {
  await restoreSocket(socketFile(paths, id));
  return new Promise((resolve) => {
    const socket = connectTo(paths, id);
    const settle = (outcome: WorkerReply | Unanswered): void => {
      clearTimeout(timer);
      socket.destroy();
      resolve(outcome);
    };
    // The delay may have been in this process. `setImmediate` lets a reply that has already come be read first.
    const timer = setTimeout(() => setImmediate(settle, 'silent'), timeoutMs);
    // EAGAIN: so many callers wait that the socket takes no more.
    socket.on('error', (error) => settle(codeOf(error) === 'EAGAIN' ? 'silent' : 'absent'));
    socket.on('close', () => settle('absent'));
    onLines(socket, (line) => settle(JSON.parse(line) as WorkerReply));
    socket.write(`${JSON.stringify(message)}\n`);
  });
}

/** The process id that the worker wrote down, unless another process has that id by now. */
function recordedProcess(paths: Paths, id: string): number | undefined {
  try {
    const pid = Number(fs.readFileSync(pidFile(paths, id), 'latin1'));
    const commandLine = fs.readFileSync(`/proc/${pid}/cmdline`, 'utf8');
    return commandLine.includes(`/${storeId(paths)}/${id}.sock\0`) ? pid : undefined;
  } catch {
    return undefined;
  }
}

function removeRuntimeFiles(paths: Paths, id: string): void {
  for (const file of [pidFile(paths, id), socketFile(paths, id)]) fs.rmSync(file, { force: true });
}
