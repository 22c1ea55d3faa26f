import { spawn } from 'node:child_process';
import type { Readable } from 'node:stream';
import { AlcoveError } from '../base/error.ts';
import { childEnvironment, nodeExecutable, programPath, stallTimeout } from '../base/installation.ts';
import type { OnProgress } from '../base/progress.ts';
import { formatDuration } from '../base/quantities.ts';
import { PROCESS_FLAGS } from '../base/v8-tuning.ts';
import type { JobInput, JobName, JobResult } from './programs.ts';
import { JOB_CHANNEL, type JobMessage, onLines } from './protocol.ts';

const NODE_FLAGS: Partial<Record<JobName, readonly string[]>> = {
  'scan-database': PROCESS_FLAGS.databaseJob,
  'scan-catalog': PROCESS_FLAGS.catalogJob,
  'scrub-catalog': PROCESS_FLAGS.catalogJob,
  'judge-policy': PROCESS_FLAGS.censusJob,
  'make-game-tables': PROCESS_FLAGS.gamesJob,
  'plan-backup': PROCESS_FLAGS.censusJob,
  'repair-files': PROCESS_FLAGS.catalogJob,
  'restore-files': PROCESS_FLAGS.catalogJob,
  'read-export': PROCESS_FLAGS.catalogJob,
  'write-export': PROCESS_FLAGS.catalogJob,
};

/** Each thread of a scan would keep a heap of its own, which adds 10 MB to the peak and saves no time. */
const ENVIRONMENTS: Partial<Record<JobName, NodeJS.ProcessEnv>> = {
  'scan-database': { MALLOC_ARENA_MAX: '1' },
  'scan-catalog': { MALLOC_ARENA_MAX: '1' },
};

/** How much of a job's standard error is kept, to find the cause of a crash. */
const MAX_STDERR = 4000;

export interface JobOptions {
  onProgress?: OnProgress;
  signal?: AbortSignal;
  /** How long the job may be silent before it is killed. Default: ALCOVE_STALL_TIMEOUT, else a minute. */
  stallMs?: number;
  /** What the job reads, to be named if it hangs. */
  subject?: string;
}

/** Runs `jobs/<name>` in a child process, which unlike a thread can be killed when a disk or a share hangs. */
export function runJob<Name extends JobName>(
  name: Name,
  input: JobInput<Name>,
  options: JobOptions = {},
): Promise<JobResult<Name>> {
  const { onProgress, signal, subject = `the ${name} job` } = options;
  const nodeFlags = NODE_FLAGS[name] ?? [];
  const stallMs = options.stallMs ?? stallTimeout();
  return new Promise((resolve, reject) => {
    const child = spawn(nodeExecutable(), [...nodeFlags, programPath(`jobs/${name}`)], {
      stdio: ['pipe', 'ignore', 'pipe', 'pipe'],
      env: { ...childEnvironment(), ...ENVIRONMENTS[name] },
      cwd: '/',
    });
    const cleanUp = (): void => {
      clearTimeout(stall);
      signal?.removeEventListener('abort', cancel);
      // A process stuck in the kernel outlives SIGKILL, so nothing waits for it.
      child.kill('SIGKILL');
      child.unref();
      for (const stream of child.stdio) stream?.destroy();
    };
    const fail = (error: Error): void => {
      cleanUp();
      reject(error);
    };
    const cancel = (): void => fail(new AlcoveError('cancelled', `${subject}: stopped before it was done`));
    const stall = setTimeout(() => {
      const remedy = 'Check the disk or the network share, then try again.';
      fail(new AlcoveError('timeout', `${subject} gave no answer for ${formatDuration(stallMs)}`, { remedy }));
    }, stallMs);
    signal?.addEventListener('abort', cancel);
    if (signal?.aborted) cancel();

    let stderr = '';
    child.stderr?.setEncoding('utf8').on('data', (text: string) => {
      stderr = (stderr + text).slice(-MAX_STDERR);
    });
    const channel = child.stdio[JOB_CHANNEL] as Readable;
    channel.on('data', () => stall.refresh());
    onLines(channel, (line) => {
      const message = JSON.parse(line) as JobMessage;
      if ('progress' in message) {
        onProgress?.(message.progress);
      } else if ('problem' in message) {
        fail(AlcoveError.from(message.problem));
      } else {
        cleanUp();
        resolve(message.result as JobResult<Name>);
      }
    });
    child.on('error', fail);
    child.on('close', (code, killedBy) => {
      const errorLine = /^.*Error\b.*$/im.exec(stderr)?.[0];
      const ending = killedBy ? `killed by ${killedBy}` : `exit code ${code}`;
      fail(new AlcoveError('crashed', `the ${name} job ended early: ${errorLine ?? ending}`));
    });
    child.stdin?.on('error', () => undefined).end(JSON.stringify(input));
  });
}
