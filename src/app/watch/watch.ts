// `watch` has no result and is steered while it runs, so it is a function that returns a handle, and not an operation.
import { AlcoveError, problemOf } from '../../base/error.ts';
import { type Paths, resolvePath } from '../../base/paths.ts';
import { labelOf } from '../../base/resource-ref.ts';
import type { Feed } from '../../reconciler/watch/feed.ts';
import type { Health } from '../../reconciler/watch/health.ts';
import { Watch, type WatchListener } from '../../reconciler/watch/loop.ts';
import type { WatchOptions } from '../../reconciler/watch/watch-scope.ts';
import type { OperationContext } from '../operation.ts';
import { chooseFeed, type FeedChoice } from './choose-feed.ts';
import { updateStatusFile } from './status-file.ts';

export type { Health };

export interface WatchInput extends FeedChoice, WatchOptions {
  /** A text file in which to keep what is wrong. */
  statusFile?: string;
}

/** What a front end is told. Progress goes through the context's events. */
export type WatchLog = Pick<WatchListener, 'say' | 'changed' | 'passEnded'>;

export interface RunningWatch {
  /** Settles after the context's signal has been aborted. Mounts and links stay up. */
  ended: Promise<void>;
  /** Asks the repository, and retries every failure, now. */
  lookAgain(): void;
}

/** Follows the manifests, and repairs what breaks, until the context's signal is aborted. */
export async function startWatch(input: WatchInput, context: OperationContext, log: WatchLog): Promise<RunningWatch> {
  const statusFile = input.statusFile && resolvePath(input.statusFile, context.cwd, context.paths.home);
  if (statusFile && /\.ya?ml$/i.test(statusFile)) {
    throw new AlcoveError('usage', "the status file can't have a manifest's name");
  }
  const feed = await chooseFeed(input, context);
  return watchFeed(feed, context, statusFile ? withStatusFile(log, context.paths, statusFile) : log, input);
}

export function watchFeed(feed: Feed, context: OperationContext, log: WatchLog, options?: WatchOptions): RunningWatch {
  const listener: WatchListener = {
    ...log,
    progress: (owner, progress) => context.emit({ type: 'progress', label: labelOf(owner), progress }),
  };
  const watch = new Watch(context.paths, feed, listener, options);
  return { ended: watch.run(context.signal), lookAgain: () => watch.lookAgain() };
}

/** A failure to write the file is one more error for the log. It does not end the watch. */
function withStatusFile(log: WatchLog, paths: Paths, file: string): WatchLog {
  return {
    ...log,
    passEnded(health) {
      const errors = [...health.errors];
      try {
        updateStatusFile(paths, file, health);
      } catch (error) {
        errors.push(problemOf(error));
      }
      log.passEnded({ ...health, errors });
    },
  };
}
