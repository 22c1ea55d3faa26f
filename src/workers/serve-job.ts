import fs from 'node:fs';
import { problemOf } from '../base/error.ts';
import type { OnProgress } from '../base/progress.ts';
import { JOB_CHANNEL, type JobMessage } from './job-protocol.ts';

const REPORT_EVERY_MS = 100;

/**
 * The whole of a file in `jobs/`. Input and result are JSON. Progress is also the sign of life: a job that reports none
 * for a minute is taken to hang and is killed, and one whose parent has gone ends at its next report.
 */
export function serveJob<Input, Result>(
  work: (input: Input, onProgress: OnProgress) => Promise<Result> | Result,
): void {
  let last = 0;
  const onProgress: OnProgress = (progress) => {
    if (performance.now() - last < REPORT_EVERY_MS) return;
    last = performance.now();
    send({ progress });
  };
  const run = async (): Promise<JobMessage> => ({
    result: (await work(JSON.parse(fs.readFileSync(0, 'utf8')) as Input, onProgress)) ?? null,
  });
  void run()
    .catch((error: unknown) => ({ problem: problemOf(error) }))
    .then((message) => {
      send(message);
      process.exit(0);
    });
}

/** Blocks, so that it works from the middle of a synchronous walk. */
function send(message: JobMessage): void {
  try {
    fs.writeFileSync(JOB_CHANNEL, `${JSON.stringify(message)}\n`);
  } catch {
    // Not `process.exit`, which would wait for threads that hang in a call.
    process.kill(process.pid, 'SIGKILL');
  }
}
