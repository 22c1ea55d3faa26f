import { spawn } from 'node:child_process';
import type { Readable } from 'node:stream';
import { AlcoveError } from '../base/error.ts';
import { childEnvironment, nodeExecutable, programPath } from '../base/installation.ts';
import type { OnProgress } from '../base/progress.ts';
import { formatDuration, parseDuration } from '../base/quantities.ts';
import { JOB_CHANNEL, type JobMessage } from './job-protocol.ts';

export interface JobOptions {
  onProgress?: OnProgress;
  signal?: AbortSignal;
  /** How long the job may be silent before it is killed. Default: ALCOVE_STALL_TIMEOUT, else a minute. */
  stallMs?: number;
  /** What the job reads, to be named if it hangs. */
  subject?: string;
  /** Flags for Node, such as heap sizes. */
  nodeFlags?: string[];
}

/** Runs `jobs/<name>` in a child process, which unlike a thread can be killed when a disk or a share hangs. */
export function runJob<Result>(name: string, input: unknown, options: JobOptions = {}): Promise<Result> {
  const { onProgress, signal, subject = `the ${name} job`, nodeFlags = [] } = options;
  const stallMs = options.stallMs ?? parseDuration(process.env.ALCOVE_STALL_TIMEOUT ?? '') ?? 60_000;
  return new Promise((resolve, reject) => {
    const child = spawn(nodeExecutable(), [...nodeFlags, programPath(`jobs/${name}`)], {
      stdio: ['pipe', 'ignore', 'pipe', 'pipe'],
      env: childEnvironment(),
      cwd: '/',
    });
    const settle = (): void => {
      clearTimeout(stall);
      signal?.removeEventListener('abort', cancel);
      // A process stuck in the kernel outlives SIGKILL, so nothing waits for it.
      child.kill('SIGKILL');
      child.unref();
      for (const stream of child.stdio) stream?.destroy();
    };
    const fail = (error: Error): void => {
      settle();
      reject(error);
    };
    const cancel = (): void => fail(new AlcoveError('cancelled', `${subject}: stopped before it was done`));
    const stall = setTimeout(() => {
      const remedy = 'Check the disk or the network share, then try again.';
      fail(new AlcoveError('timeout', `${subject} gave no answer for ${formatDuration(stallMs)}`, { remedy }));
    }, stallMs);
    signal?.addEventListener('abort', cancel);
    if (signal?.aborted) cancel();

    let complaint = '';
    let unread = '';
    child.stderr!.setEncoding('utf8').on('data', (text: string) => (complaint = (complaint + text).slice(-4000)));
    (child.stdio[JOB_CHANNEL] as Readable).setEncoding('utf8').on('data', (text: string) => {
      stall.refresh();
      const lines = text.split('\n');
      lines[0] = unread + lines[0];
      unread = lines.pop()!;
      for (const message of lines.map((line) => JSON.parse(line) as JobMessage)) {
        if ('progress' in message) onProgress?.(message.progress);
        else if ('problem' in message) fail(AlcoveError.from(message.problem));
        else {
          settle();
          resolve(message.result as Result);
        }
      }
    });
    child.on('error', fail).on('close', (code, killedBy) => {
      const cause =
        /^.*Error\b.*$/im.exec(complaint)?.[0] ?? (killedBy ? `killed by ${killedBy}` : `exit code ${code}`);
      fail(new AlcoveError('crashed', `the ${name} job ended early: ${cause}`));
    });
    child.stdin!.on('error', () => undefined).end(JSON.stringify(input));
  });
}
