import fs from 'node:fs';
import { problemOf } from '../base/error.ts';
import type { OnProgress } from '../base/progress.ts';
import { JOB_CHANNEL, type JobMessage } from './protocol.ts';

const REPORT_EVERY_MS = 100;

/** What a file in `jobs/` exports. It is empty at run time, and only carries the job's types to `programs.ts`. */
export interface JobEntry<Input, Result> {
  types?: { input: Input; result: Result };
}

/**
 * Runs `work` as this process's job: `export default serveJob(scanDatabase)`. Input and result are JSON.
 * Progress is also the sign of life. A job that reports none for a minute is killed, and a job whose parent has gone
 * ends at its next report.
 */
export function serveJob<Input, Result>(
  work: (input: Input, onProgress: OnProgress) => Promise<Result> | Result,
): JobEntry<Input, Result> {
  let reportedAt = 0;
  const onProgress: OnProgress = (progress) => {
    if (performance.now() - reportedAt < REPORT_EVERY_MS) return;
    reportedAt = performance.now();
    send({ progress });
  };
  const run = async (): Promise<void> => {
    try {
      const input = JSON.parse(fs.readFileSync(0, 'utf8')) as Input;
      const result = await work(input, onProgress);
      // JSON would drop a key whose value is undefined.
      send({ result: result ?? null });
    } catch (error) {
      send({ problem: problemOf(error) });
    }
    process.exit(0);
  };
  void run();
  return {};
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
