import { AlcoveError } from '../../base/error.ts';
import { parseDuration } from '../../base/quantities.ts';
import { manifestPath } from '../../manifests/folder.ts';
import { type Feed, folderFeed } from '../../reconciler/watch/feed.ts';
import { absoluteUrl } from '../../reconciler/watch/git-url.ts';
import type { OperationContext } from '../operation.ts';

/** The flags that say where the manifests come from: a folder, or a git repository. */
export interface FeedChoice {
  file?: string;
  git?: string;
  ref?: string;
  path?: string;
  interval?: string;
  push?: boolean;
}

/** Checks the flags, and makes the feed that they name. Nothing is read or fetched yet. */
export async function chooseFeed(choice: FeedChoice, { paths, cwd }: OperationContext): Promise<Feed> {
  const { file, git, ref, path, interval, push } = choice;
  if (git === undefined) {
    if ((ref ?? path ?? interval) !== undefined) {
      throw new AlcoveError('usage', '--ref, --path and --interval go with --git');
    }
    if (push) throw new AlcoveError('usage', '--push goes with --git');
    return folderFeed(paths, manifestPath(paths, file, cwd));
  }
  if (file !== undefined) {
    throw new AlcoveError('usage', 'give -f or --git, not both', {
      remedy: '--path names a folder in the repository.',
    });
  }
  const intervalMs = parseDuration(interval ?? '1m');
  if (intervalMs === undefined) {
    throw new AlcoveError('usage', `--interval takes a duration such as 30s or 5m; not "${interval}"`);
  }
  const { GitFeed } = await import('../../reconciler/watch/git-feed.ts');
  return new GitFeed(paths, { url: absoluteUrl(git, cwd), ref, path, intervalMs, push });
}
