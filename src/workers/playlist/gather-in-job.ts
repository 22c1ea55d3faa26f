// How the jobs of `copyTo` follow moved entries. Their playlist may have no mount to do that for them.
import type { OnProgress } from '../../base/progress.ts';
import type { Gather } from '../../fs/copies/playlist/refresh.ts';
import { gather } from '../../fs/views/playlist/gather.ts';
import { MoveFollower } from './move-follower.ts';

/** For a survey, which writes nothing. A move that it finds makes a refresh due, and the refresh records it. */
export function gatherWithoutRecording(onProgress: OnProgress): Gather {
  return (spec, paths, mountPath) =>
    spec.moves
      ? new MoveFollower(paths, spec.moves.playlist).gather(spec, mountPath, { onProgress })
      : gather(spec, paths, mountPath);
}

export function gatherAndRecord(onProgress: OnProgress): Gather {
  return async (spec, paths, mountPath) => {
    if (!spec.moves) return gather(spec, paths, mountPath);
    const followed = await new MoveFollower(paths, spec.moves.playlist).gather(spec, mountPath, { onProgress });
    await followed.remember({ onProgress });
    return followed;
  };
}
