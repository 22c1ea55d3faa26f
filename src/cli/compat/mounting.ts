import fs from 'node:fs';
import { resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fsPath } from '../../base/bytes.ts';
import { AlcoveError, unlessMissing } from '../../base/error.ts';
import { readMountTable } from '../../base/mount-table.ts';
import type { KindName } from '../../manifests/resource.ts';
import { mountOnce, ownMountAt, unmountOnce } from '../../reconciler/one-off.ts';
import type { MountRequest } from '../../reconciler/parts/mount.ts';
import type { Context } from '../command.ts';

const LOOK_EVERY_MS = 250;

export interface MountOrder {
  kind: KindName;
  spec: object;
  /** As it was typed. */
  path: string;
  mount?: Omit<MountRequest, 'path'>;
  /** Return only when the mount has gone, and take it away on a signal. */
  foreground?: boolean;
  quiet?: boolean;
  /** Make the mount point if it is absent, and remove it afterwards. */
  makeFolder?: boolean;
}

export function isFolder(path: string): boolean {
  return unlessMissing(() => fs.statSync(fsPath(path)).isDirectory()) ?? false;
}

/** A one-off mount. Like the older tools, it wants its folder to be there. */
export async function mountAs(order: MountOrder, { paths, terminal }: Context): Promise<void> {
  const path = resolve(order.path);
  if (!order.makeFolder && !isFolder(path))
    throw new AlcoveError('not-found', `the mount point ${order.path} is not a folder`);
  // Heard from before the mount exists, or an early signal would leave it behind.
  let stopped = false;
  for (const signal of order.foreground ? ['SIGINT', 'SIGTERM', 'SIGHUP'] : [])
    process.once(signal, () => (stopped = true));
  const spec = { ...order.spec, mount: { ...order.mount, path } };
  const { warnings } = await mountOnce(paths, order.kind, spec, path).catch((error: unknown) => {
    if (!(error instanceof AlcoveError && error.remedy?.includes('nonEmpty'))) throw error;
    const flag =
      order.kind === 'Playlist' ? ', or add --nonempty' : order.kind === 'Shelf' ? '' : ', or add -o nonempty';
    throw new AlcoveError(error.code, error.message, { remedy: `Choose an empty folder${flag}.` });
  });
  for (const line of order.quiet ? [] : warnings.flatMap(({ lines }) => lines)) terminal.warn(line);
  if (!order.foreground) return;
  terminal.flush();
  const own = (await ownMountAt(paths, path))?.mount;
  const isMounted = (): boolean => readMountTable().some(({ id, source }) => id === own?.id && source === own.source);
  while (!stopped && isMounted()) await sleep(LOOK_EVERY_MS);
  if (isMounted()) await unmountOnce(paths, path);
}
