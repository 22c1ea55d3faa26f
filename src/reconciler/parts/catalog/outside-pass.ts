import type { Paths } from '../../../base/paths.ts';
import type { OnProgress } from '../../../base/progress.ts';
import { withLock } from '../../../store/lock.ts';
import { PASS_LOCK } from '../../pass/long-steps.ts';
import type { Work } from './export-steps.ts';

/** For a command that changes a catalog by itself: its commit takes the lock that a pass holds. */
export function outsidePass(paths: Paths, onProgress: OnProgress = () => {}): Work {
  return { paths, onProgress, commit: (write) => withLock(paths, PASS_LOCK, write) };
}
