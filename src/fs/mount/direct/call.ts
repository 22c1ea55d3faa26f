import type { Attributes, Caller, View } from '../../views/view.ts';
import { inodeNumber } from '../attributes.ts';
import type { MountHost } from '../backend.ts';
import type { Connection } from './connection.ts';
import type { Locks } from './locks.ts';
import type { Node, Nodes } from './nodes.ts';
import type { OpenFiles } from './open-files.ts';
import type { Entry } from './replies.ts';

/** Nothing that a mount shows is a second old. */
export const BRIEF_SECONDS = 0.9;
/** For an immutable view. A reload invalidates all of it sooner. */
const LONG_SECONDS = 24 * 3600;

/** What lasts as long as the mount. */
export interface Mount {
  host: MountHost;
  readOnly: boolean;
  connection: Connection;
  nodes: Nodes;
  files: OpenFiles;
  locks: Locks;
}

/** A request that is being answered. */
export interface Call {
  mount: Mount;
  /** The view that was current when it came. */
  view: View;
  node: Node;
  caller: Caller;
  /** The caller has been sent a signal. */
  interrupted: boolean;
  /** Takes back what the reply would have handed over, if the kernel does not get it. */
  undo: (() => void)[];
}

export function isOutdated({ mount, view }: Call): boolean {
  return view !== mount.host.current().view;
}

/** Notes what the kernel is about to be told of a node. `path` is undefined if the node has no name. */
export function describe(call: Call, node: Node, path: string | undefined, attributes: Attributes): Entry {
  if (path !== undefined || node.ino === 0) node.ino = inodeNumber(attributes, path ?? `\0${node.id}`);
  const isLasting = call.view.immutable === true;
  node.attributes = isLasting ? undefined : attributes;
  const seconds = isLasting && !node.files ? LONG_SECONDS : BRIEF_SECONDS;
  return { node: node.id, ino: node.ino, attributes, cacheSeconds: isOutdated(call) ? 0 : seconds };
}

/** Like `describe`, for a reply that counts as a lookup. The kernel will FORGET each one. */
export function handOver(call: Call, node: Node, path: string | undefined, attributes: Attributes): Entry {
  node.lookups++;
  call.undo.push(() => call.mount.nodes.forget(node.id, 1));
  return describe(call, node, path, attributes);
}
