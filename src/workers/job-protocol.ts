import type { Problem } from '../base/error.ts';
import type { Progress } from '../base/progress.ts';

/** A job reads its input as JSON from standard input, and writes these to descriptor 3, a line each. */
export type JobMessage = { progress: Progress } | { result: unknown } | { problem: Problem };

export const JOB_CHANNEL = 3;
