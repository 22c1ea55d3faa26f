import type { Places } from '../../../base/places.ts';
import type { OnProgress } from '../../../base/progress.ts';
import { withLock } from '../../../store/lock.ts';
import { PASS_LOCK } from '../../long-steps.ts';
import type { Work } from './export-steps.ts';

/** For a command that changes a catalog by itself: its commit takes the lock that a pass holds. */
export function outsidePass(places: Places, onProgress: OnProgress = () => {}): Work {
  return { places, onProgress, commit: (write) => withLock(places, PASS_LOCK, write) };
}
