import { AlcoveError } from '../../base/error.ts';
import type { Paths } from '../../base/paths.ts';
import { parseDuration } from '../../base/quantities.ts';
import { manifestPath } from '../../manifests/folder.ts';
import { type Feed, folderFeed } from '../../reconciler/watch/feed.ts';
import { absoluteUrl } from '../../reconciler/watch/git-url.ts';
import type { OptionValues } from '../command.ts';
import { FILE } from '../reconciling/manifest-option.ts';

export const FEED_OPTIONS = {
  ...FILE,
  git: { value: 'URL', help: 'follow a git repository instead of a folder' },
  ref: { value: 'REF', help: "the branch, tag or full commit id (default: the repository's own default)" },
  path: {
    value: 'PATH',
    help: 'the manifest folder in the repository (default: manifests if it is there, else the top)',
  },
  interval: { value: 'DURATION', help: 'how often to ask the repository (default: 1m)' },
} as const;

export async function feedFrom(
  paths: Paths,
  { file, git, ref, path, interval }: OptionValues<typeof FEED_OPTIONS>,
): Promise<Feed> {
  if (git === undefined) {
    if ((ref ?? path ?? interval) !== undefined)
      throw new AlcoveError('usage', '--ref, --path and --interval go with --git');
    return folderFeed(paths, manifestPath(paths, file));
  }
  if (file !== undefined)
    throw new AlcoveError('usage', 'give -f or --git, not both', {
      remedy: '--path names a folder in the repository.',
    });
  const intervalMs = parseDuration(interval ?? '1m');
  if (intervalMs === undefined)
    throw new AlcoveError('usage', `--interval takes a duration such as 30s or 5m; not "${interval}"`);
  const { GitFeed } = await import('../../reconciler/watch/git-feed.ts');
  return new GitFeed(paths, { url: absoluteUrl(git, '.'), ref, path, intervalMs });
}
