// One-off mounts that behave as the older tools' mounts did.
import fs from 'node:fs';
import { resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fsPath } from '../../base/bytes.ts';
import { AlcoveError, unlessMissing } from '../../base/error.ts';
import { readMountTable } from '../../base/mount-table.ts';
import type { KindName } from '../../manifests/resource.ts';
import type { MountRequest } from '../../reconciler/parts/mount.ts';
import type { OperationContext } from '../operation.ts';
import { mountOnce, ownMountAt, unmountOnce } from './one-off.ts';

const POLL_MS = 250;

export interface ToolMount {
  kind: KindName;
  spec: object;
  /** The mount point, as it was typed. */
  path: string;
  mount?: Omit<MountRequest, 'path'>;
  /** Give no warnings about entries that are missing. */
  quiet?: boolean;
  /** Make the mount point if it is absent, and remove it afterwards. Otherwise it must be there. */
  makeFolder?: boolean;
}

export function isFolder(path: string): boolean {
  return unlessMissing(() => fs.statSync(fsPath(path)).isDirectory()) ?? false;
}

/** Mounts, and returns the absolute mount point. */
export async function mountForTool(request: ToolMount, context: OperationContext): Promise<string> {
  const path = resolve(context.cwd, request.path);
  if (!request.makeFolder && !isFolder(path)) {
    throw new AlcoveError('not-found', `the mount point ${request.path} is not a folder`);
  }
  const spec = { ...request.spec, mount: { ...request.mount, path } };
  const { warnings } = await mountOnce(context, request.kind, spec, path);
  if (request.quiet) return path;
  for (const text of warnings.flatMap(({ lines }) => lines)) context.emit({ type: 'warning', text });
  return path;
}

/** Returns once the mount on `path` has gone. If `stop` is aborted first, this unmounts it. */
export async function waitForUnmount(path: string, stop: AbortSignal, context: OperationContext): Promise<void> {
  const own = (await ownMountAt(context.paths, path))?.mount;
  const isMounted = (): boolean => readMountTable().some(({ id, source }) => id === own?.id && source === own.source);
  while (!stop.aborted && isMounted()) await sleep(POLL_MS);
  if (isMounted()) await unmountOnce(context, path);
}
