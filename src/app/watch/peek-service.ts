import { manifestPath } from '../../manifests/folder.ts';
import { makeResource } from '../../manifests/validate.ts';
import { readDeclared } from '../../reconciler/desired/declare.ts';
import { reconcile } from '../../reconciler/reconcile.ts';
import { type Feed, folderFeed } from '../../reconciler/watch/feed.ts';
import type { OperationContext } from '../operation.ts';
import { watchFeed, type WatchLog } from './watch.ts';

const SOURCE = "peek's service";

/** Follows the loaded core until the context's signal is aborted. If the manifests have a MisterCore, this is `alcove watch`. */
export async function servePeek(device: string | undefined, context: OperationContext, log: WatchLog): Promise<void> {
  const { paths } = context;
  const path = manifestPath(paths, undefined, context.cwd);
  if (readDeclared(paths, path).declared.resources.some(({ kind }) => kind === 'MisterCore')) {
    if (device !== undefined) {
      context.emit({ type: 'warning', text: `the manifests in ${path} decide, so ${device} needs a SerialLink there` });
    }
    return watchFeed(folderFeed(paths, path), context, log).ended;
  }
  const resources = [
    makeResource('MisterCore', 'peek', { core: '*', recursive: false, refine: false, nameTags: false }, paths),
    makeResource('SerialLink', 'peek', { device: device ?? '/dev/peek-screen' }, paths),
  ];
  const feed: Feed = { source: SOURCE, read: () => ({ declared: { source: SOURCE, resources } }) };
  await watchFeed(feed, context, log).ended;
  // This takes no signal, since the context's has been aborted by now.
  await reconcile(paths, { goal: 'remove', resources });
}
