import { AlcoveError } from '../base/error.ts';
import { resolveLocally } from '../base/local-path.ts';
import type { Mount } from '../base/mount-table.ts';
import { type PathFacts, pathFacts } from '../indexers/path-facts.ts';
import { runJob } from './run-job.ts';

const PROBE_MS = 5000;

/** Paths that wait for a probe to start, by the mount that they lie on. One job probes them all, so a mount that hangs costs one timeout. */
const batches = new Map<string, { paths: string[]; answers: Promise<PathFacts[]> }>();

/** Looks at a path directly if it is on a local disk, and from a child process if it may hang. */
export async function probePath(path: string, mounts: Mount[]): Promise<PathFacts> {
  const subject = resolveLocally(path, mounts).blocked?.path;
  if (subject === undefined) return pathFacts(path);
  let batch = batches.get(subject);
  if (!batch) {
    const paths: string[] = [];
    const answers = new Promise(setImmediate).then(() => {
      batches.delete(subject);
      return runJob('probe', paths, { subject, stallMs: PROBE_MS });
    });
    batch = { paths, answers };
    batches.set(subject, batch);
  }
  const index = batch.paths.length;
  batch.paths.push(path);
  const facts = (await batch.answers)[index];
  if (!facts) throw new AlcoveError('internal', `the probe gave no answer for ${path}`);
  return facts;
}
