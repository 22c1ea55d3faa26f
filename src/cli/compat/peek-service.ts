import { manifestPath } from '../../manifests/folder.ts';
import { makeResource } from '../../manifests/validate.ts';
import { readDeclared } from '../../reconciler/desired/declare.ts';
import { reconcile } from '../../reconciler/reconcile.ts';
import { type Feed, folderFeed } from '../../reconciler/watch/feed.ts';
import { Watch } from '../../reconciler/watch/loop.ts';
import type { Context } from '../command.ts';
import { watchLog } from '../watching/watch-log.ts';

const SOURCE = "peek's service";

/** Follows the loaded core until a signal comes. Once the manifests have a MisterCore, this is `alcove watch`. */
export async function serve(device: string | undefined, context: Context): Promise<void> {
  const { paths, terminal } = context;
  const path = manifestPath(paths);
  if (readDeclared(paths, path).declared.resources.some(({ kind }) => kind === 'MisterCore')) {
    if (device !== undefined) terminal.warn(`the manifests in ${path} decide, so ${device} needs a SerialLink there`);
    return watchUntilStopped(folderFeed(paths, path), context);
  }
  const resources = [
    makeResource('MisterCore', 'peek', { core: '*', recursive: false, refine: false, nameTags: false }, paths),
    makeResource('SerialLink', 'peek', { device: device ?? '/dev/peek-screen' }, paths),
  ];
  await watchUntilStopped({ source: SOURCE, read: () => ({ declared: { source: SOURCE, resources } }) }, context);
  await reconcile(paths, { goal: 'remove', resources });
}

async function watchUntilStopped(feed: Feed, { paths, terminal }: Context): Promise<void> {
  const watch = new Watch(paths, feed, watchLog(terminal, undefined));
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.once(signal, () => watch.stop());
  await watch.run();
}
