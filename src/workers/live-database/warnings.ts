import { counted, formatCount, formatDuration } from '../../base/quantities.ts';
import type { Follower } from '../../indexers/database/live/follower.ts';

const MOST_UNREADABLE = 20;

/** What `status` says of the folders whose changes are not followed as they happen. */
export function warningsOf(follower: Follower, timerMs: number, mostWatches: number): string[] {
  const reasons = {
    remote: 'shares and FUSE mounts report no changes',
    unwatched: `no watch is left (this database may take ${formatCount(mostWatches)}; raise fs.inotify.max_user_watches)`,
  };
  const onTimer = Object.entries(reasons).flatMap(([state, reason]) => {
    const [first, ...others] = [...follower.unfollowed].filter((folder) => folder.state === state);
    if (!first) return [];
    const which = others.length > 0 ? `and ${counted(others.length, 'more folder')} are` : 'is';
    return `${first.path} ${which} refreshed on a timer, every ${formatDuration(timerMs)}: ${reason}`;
  });
  const unreadable = [...follower.warnings].slice(0, MOST_UNREADABLE).map(([{ path }, cause]) => `${path}: ${cause}`);
  const omitted = follower.warnings.size - unreadable.length;
  if (omitted > 0) unreadable.push(`${counted(omitted, 'more folder')} could not be read`);
  return [...onTimer, ...unreadable];
}
