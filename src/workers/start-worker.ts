import fs from 'node:fs';
import type { Readable } from 'node:stream';
import { AlcoveError, causeOf, type ErrorCode, type Problem } from '../base/error.ts';
import { childEnvironment, nodeExecutable, programPath } from '../base/installation.ts';
import { ALCOVE_FS, type Mount, readMountTable } from '../base/mount-table.ts';
import { formatDuration, parseDuration } from '../base/quantities.ts';
import { RUNTIME_FILE_MODE } from '../base/runtime-folder.ts';
import { PROCESS_FLAGS } from '../base/v8-tuning.ts';
import { findAgain, unmount } from '../fs/mount/unmount.ts';
import { socketFile } from './address.ts';
import { onLines } from './lines.ts';
import { logFile, nativeComplaints } from './logs.ts';
import {
  type MountSettings,
  READY_CHANNEL,
  type WorkerOrder,
  type WorkerReply,
  type WorkerStatus,
} from './protocol.ts';

const TUNING = {
  // libfuse starts a thread for each pending call, and 8 MiB stacks would use up a 32-bit address space.
  FUSE_THREAD_STACK: '262144',
  // Each of those threads would keep a heap of its own, with every large listing that it once held.
  MALLOC_ARENA_MAX: '1',
  MALLOC_MMAP_THRESHOLD_: '262144',
  // Well above the buffer of one read, which would otherwise go back to the system every time.
  MALLOC_TRIM_THRESHOLD_: '1048576',
};

/** How long a worker may take to open its view. */
export function loadingTimeout(): number {
  return parseDuration(process.env.ALCOVE_STALL_TIMEOUT ?? '') ?? 60_000;
}

/** Starts a worker's process, and waits for its first word. After a failure there is no process and no mount. */
export async function launch(order: WorkerOrder): Promise<WorkerStatus> {
  const { spawn } = await import('node:child_process');
  const { paths, owner } = order;
  const before = readMountTable();
  const log = fs.openSync(logFile(paths, owner), 'a', RUNTIME_FILE_MODE);
  const logged = fs.fstatSync(log).size;
  // The socket's path marks the process as this worker.
  const child = spawn(
    nodeExecutable(),
    [...PROCESS_FLAGS.worker, programPath(order.program), socketFile(paths, order.id)],
    {
      stdio: ['pipe', 'ignore', log, 'pipe'],
      env: { ...childEnvironment(), ...TUNING },
      cwd: '/',
      detached: true,
    },
  );
  fs.closeSync(log);
  child.stdin?.on('error', () => undefined).end(JSON.stringify(order));

  let timer: NodeJS.Timeout | undefined;
  const ended = new Promise<string>((resolve) => {
    child.on('error', (error) => resolve(causeOf(error)));
    child.on('close', (code, signal) => resolve(signal ? `killed by ${signal}` : `exit code ${code}`));
  });
  const reply = await new Promise<WorkerReply>((resolve) => {
    const fail = (code: ErrorCode, message: string): void => resolve({ ok: false, problem: { code, message } });
    const timeoutMs = loadingTimeout();
    timer = setTimeout(
      () => fail('timeout', `its worker did not start within ${formatDuration(timeoutMs)}`),
      timeoutMs,
    );
    onLines(child.stdio[READY_CHANNEL] as Readable, (line) => resolve(JSON.parse(line) as WorkerReply));
    void ended.then((cause) => fail('crashed', `its worker ended as it started (${cause})`));
  });
  clearTimeout(timer);
  if (!reply.ok) {
    child.kill('SIGKILL');
    // A process stuck in the kernel outlives SIGKILL.
    await Promise.race([ended, new Promise((resolve) => (timer = setTimeout(resolve, 2000)))]);
    clearTimeout(timer);
  }
  for (const stream of child.stdio) stream?.destroy();
  child.unref();
  if (reply.ok) return reply.status!;

  if (reply.problem.code !== 'refused') for (const mount of mountsSince(before, order)) await unmount(mount);
  throw AlcoveError.from(withCause(reply.problem, nativeComplaints(paths, owner, logged)));
}

function mountsSince(before: Mount[], { fixed }: WorkerOrder): Mount[] {
  const { source, path } = (fixed ?? {}) as Partial<MountSettings>;
  return readMountTable().filter(
    (mount) => mount.type === ALCOVE_FS && mount.source === source && mount.path === path && !findAgain(mount, before),
  );
}

function withCause(problem: Problem, complaints: string[]): Problem {
  const cause = complaints.find((line) => /^\w*Error\b|^FATAL/.test(line)) ?? complaints[0];
  const isVague = problem.code === 'mount-failed' || problem.code === 'crashed';
  return cause && isVague ? { ...problem, message: `${problem.message}: ${cause}` } : problem;
}
