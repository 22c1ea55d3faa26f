import fs from 'node:fs';
import { connect, type Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { AlcoveError, codeOf } from '../base/error.ts';
import type { Places } from '../base/places.ts';
import { isRunning } from '../base/processes.ts';
import { runtimeFolder, storeId } from '../base/runtime-folder.ts';
import { pidFile, socketAddress, socketFile } from './address.ts';
import { onLines } from './lines.ts';
import type { WorkerOrder, WorkerReply, WorkerRequest, WorkerStatus } from './protocol.ts';
import { launch, loadingPatience } from './start-worker.ts';

const ANSWER_MS = 5000;

type Unanswered = 'absent' | 'silent';

/** Resolves once the worker does its job. After a failure there is no process and no mount. */
export async function startWorker(order: WorkerOrder): Promise<WorkerStatus> {
  const { places, id } = order;
  if ((await askWorker(places, id)) !== 'absent') throw new AlcoveError('refused', 'its worker is already running');
  forget(places, id);
  try {
    return await launch(order);
  } catch (error) {
    if ((await askWorker(places, id)) === 'absent') forget(places, id);
    throw error;
  }
}

/** `absent`: nobody listens. `silent`: somebody does, but gives no answer in time. */
export async function askWorker(places: Places, id: string): Promise<WorkerStatus | Unanswered> {
  const reply = await request(places, id, { verb: 'status' }, ANSWER_MS);
  if (typeof reply === 'string') return reply;
  return reply.ok ? reply.status! : 'silent';
}

/** If this throws, the worker's old spec is still in force. */
export async function reloadWorker(places: Places, id: string, spec: unknown): Promise<WorkerStatus> {
  const reply = await request(places, id, { verb: 'reload', spec }, loadingPatience());
  if (reply === 'absent') throw new AlcoveError('crashed', 'its worker ended during the reload');
  if (reply === 'silent') throw new AlcoveError('timeout', 'its worker did not finish the reload in time');
  if (!reply.ok) throw AlcoveError.from(reply.problem);
  return reply.status!;
}

/**
 * Frees the worker's socket for a successor. The worker itself goes on until its last open file is closed.
 * One that does not answer is killed, and so leaves its mount for the caller to remove.
 */
export async function stopWorker(places: Places, id: string): Promise<void> {
  const reply = await request(places, id, { verb: 'stop' }, ANSWER_MS);
  if (typeof reply !== 'string') {
    if (!reply.ok) throw AlcoveError.from(reply.problem);
    return;
  }
  const pid = recordedProcess(places, id);
  if (pid !== undefined) {
    try {
      process.kill(pid, 'SIGKILL');
    } catch (error) {
      if (codeOf(error) !== 'ESRCH') throw error;
    }
    for (let waited = 0; waited < 2000 && isRunning(pid); waited += 10) await sleep(10);
  }
  forget(places, id);
}

/** The ids of the workers that have a socket. Some may have died. */
export function listWorkers(places: Places): string[] {
  const names = fs.readdirSync(runtimeFolder(places));
  return names.flatMap((name) => (name.endsWith('.sock') ? [name.slice(0, -'.sock'.length)] : [])).sort();
}

/** Calls back once, when the worker has gone or if there is none. Gives a function that cancels this. */
export function onWorkerEnd(places: Places, id: string, callback: () => void): () => void {
  const socket = dial(places, id).on('error', () => undefined);
  socket.once('close', callback).resume();
  return () => void socket.off('close', callback).destroy();
}

function dial(places: Places, id: string): Socket {
  return connect(socketAddress(socketFile(places, id)));
}

function request(
  places: Places,
  id: string,
  message: WorkerRequest,
  patience: number,
): Promise<WorkerReply | Unanswered> {
  return new Promise((resolve) => {
    const socket = dial(places, id);
    const settle = (outcome: WorkerReply | Unanswered): void => {
      clearTimeout(timer);
      socket.destroy();
      resolve(outcome);
    };
    // If this process was the busy one, the reply is there to be read first.
    const timer = setTimeout(() => setImmediate(settle, 'silent'), patience);
    // EAGAIN: so many callers wait that the socket takes no more.
    socket.on('error', (error) => settle(codeOf(error) === 'EAGAIN' ? 'silent' : 'absent'));
    socket.on('close', () => settle('absent'));
    onLines(socket, (line) => settle(JSON.parse(line) as WorkerReply));
    socket.write(`${JSON.stringify(message)}\n`);
  });
}

/** The worker's process, unless its id has gone to another. */
function recordedProcess(places: Places, id: string): number | undefined {
  try {
    const pid = Number(fs.readFileSync(pidFile(places, id), 'latin1'));
    return fs.readFileSync(`/proc/${pid}/cmdline`, 'utf8').includes(`/${storeId(places)}/${id}.sock\0`)
      ? pid
      : undefined;
  } catch {
    return undefined;
  }
}

function forget(places: Places, id: string): void {
  for (const file of [pidFile(places, id), socketFile(places, id)]) fs.rmSync(file, { force: true });
}
