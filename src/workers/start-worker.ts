import type { ChildProcess } from 'node:child_process';
import fs from 'node:fs';
import type { Readable } from 'node:stream';
import { AlcoveError, causeOf, type Problem } from '../base/error.ts';
import { childEnvironment, nodeExecutable, programPath, stallTimeout } from '../base/installation.ts';
import { ALCOVE_FS, type Mount, readMountTable } from '../base/mount-table.ts';
import { isMountedAt } from '../base/same-place.ts';
import { formatDuration } from '../base/quantities.ts';
import { RUNTIME_FILE_MODE } from '../base/runtime-folder.ts';
import { PROCESS_FLAGS } from '../base/v8-tuning.ts';
import { findAgain, unmount } from '../fs/mount/unmount.ts';
import { socketFile } from './address.ts';
import { logFile, nativeErrors } from './logs.ts';
import {
  type MountSettings,
  onLines,
  READY_CHANNEL,
  type WorkerOrder,
  type StatusReply,
  type WorkerStatus,
} from './protocol.ts';

const NODE_FLAGS: Partial<Record<string, readonly string[]>> = {
  'mounts/catalog': PROCESS_FLAGS.catalogWorker,
  'mounts/shelf': PROCESS_FLAGS.catalogWorker,
};

const WORKER_ENVIRONMENT = {
  // Calls that wait on a share take up Node's threads, of which there would be 4. Each has a stack of 8 MiB.
  UV_THREADPOOL_SIZE: process.arch === 'arm' ? '8' : '16',
  // libfuse starts a thread for each pending call, and 8 MiB stacks would use up a 32-bit address space.
  FUSE_THREAD_STACK: '262144',
  // Each of those threads would keep a heap of its own, with every large listing that it once held.
  MALLOC_ARENA_MAX: '1',
  MALLOC_MMAP_THRESHOLD_: '262144',
  // Well above the buffer of one read, which would otherwise go back to the system every time.
  MALLOC_TRIM_THRESHOLD_: '1048576',
};

/** How long to wait for a killed worker to end. One that is stuck in the kernel never does. */
export const KILL_WAIT_MS = 2000;

/** Starts a worker's process, and waits until it says that it is ready. After a failure there is no process and no mount. */
export async function launch(order: WorkerOrder): Promise<WorkerStatus> {
  const { paths, owner } = order;
  const mountsBefore = readMountTable();
  const { child, logStart } = spawnWorker(order);
  const ended = endOf(child);
  const reply = await firstReply(child, ended);
  if (!reply.ok) {
    child.kill('SIGKILL');
    await withTimeout(ended, KILL_WAIT_MS);
  }
  for (const stream of child.stdio) stream?.destroy();
  child.unref();
  if (reply.ok) return reply.status;

  // A worker that refused to start has mounted nothing, so a new mount there belongs to another worker.
  if (reply.problem.code !== 'refused') {
    for (const mount of mountsSince(mountsBefore, order)) await unmount(mount);
  }
  throw AlcoveError.from(withCause(reply.problem, nativeErrors(paths, owner, logStart)));
}

/** `logStart` is the place in the log at which this worker's output begins. */
function spawnWorker(order: WorkerOrder): { child: ChildProcess; logStart: number } {
  // Loaded on use, since most passes start no worker.
  const { spawn } = process.getBuiltinModule('node:child_process');
  const log = fs.openSync(logFile(order.paths, order.owner), 'a', RUNTIME_FILE_MODE);
  const logStart = fs.fstatSync(log).size;
  // The worker does not read the socket's path. It is there so that the process can be found in /proc.
  const flags = NODE_FLAGS[order.program] ?? PROCESS_FLAGS.worker;
  const args = [...flags, programPath(order.program), socketFile(order.paths, order.id)];
  const child = spawn(nodeExecutable(), args, {
    stdio: ['pipe', 'ignore', log, 'pipe'],
    env: { ...childEnvironment(), ...WORKER_ENVIRONMENT },
    cwd: '/',
    detached: true,
  });
  fs.closeSync(log);
  child.stdin?.on('error', () => undefined).end(JSON.stringify(order));
  return { child, logStart };
}

/** Resolves with how the process ended. */
function endOf(child: ChildProcess): Promise<string> {
  return new Promise((resolve) => {
    child.on('error', (error) => resolve(causeOf(error)));
    child.on('close', (code, signal) => resolve(signal ? `killed by ${signal}` : `exit code ${code}`));
  });
}

async function firstReply(child: ChildProcess, ended: Promise<string>): Promise<StatusReply> {
  const answered = new Promise<StatusReply>((resolve) => {
    onLines(child.stdio[READY_CHANNEL] as Readable, (line) => resolve(JSON.parse(line) as StatusReply));
  });
  const crashed = ended.then((cause): StatusReply => ({
    ok: false,
    problem: { code: 'crashed', message: `its worker ended as it started (${cause})` },
  }));
  const timeoutMs = stallTimeout();
  const reply = await withTimeout(Promise.race([answered, crashed]), timeoutMs);
  if (reply) return reply;
  return {
    ok: false,
    problem: { code: 'timeout', message: `its worker did not start within ${formatDuration(timeoutMs)}` },
  };
}

/** Resolves with undefined if `work` takes too long. */
function withTimeout<T>(work: Promise<T>, timeoutMs: number): Promise<T | undefined> {
  let timer: NodeJS.Timeout;
  const late = new Promise<undefined>((resolve) => (timer = setTimeout(() => resolve(undefined), timeoutMs)));
  return Promise.race([work, late]).finally(() => clearTimeout(timer));
}

function mountsSince(before: Mount[], { fixed }: WorkerOrder): Mount[] {
  const { source, path = '' } = (fixed ?? {}) as Partial<MountSettings>;
  const table = readMountTable();
  return table.filter(
    (mount) =>
      mount.type === ALCOVE_FS &&
      mount.source === source &&
      isMountedAt(mount, path, table) &&
      !findAgain(mount, before),
  );
}

/** Adds what libfuse or Node printed to a problem that does not give its own cause. */
function withCause(problem: Problem, printed: string[]): Problem {
  const cause = printed.find((line) => /^\w*Error\b|^FATAL/.test(line)) ?? printed[0];
  const isVague = problem.code === 'mount-failed' || problem.code === 'crashed';
  return cause && isVague ? { ...problem, message: `${problem.message}: ${cause}` } : problem;
}
