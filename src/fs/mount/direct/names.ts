// The requests that find, make, move and remove names.
import { childOf } from '../../../base/entry-path.ts';
import type { Awaitable, View } from '../../views/view.ts';
import { existing, methodOf, refuse } from '../errno.ts';
import { hasEscapes } from '../names.ts';
import { examine } from '../open-name.ts';
import { nameInView } from '../paths.ts';
import { type Call, handOver } from './call.ts';
import { type Node, pathOf } from './nodes.ts';
import { type Entry, entryReply, newReply } from './replies.ts';

/** A name in a folder: as the mount shows it, as the view has it, and its path in the view. */
export interface Place {
  shown: string;
  name: string;
  path: string;
}

export async function placeIn(view: View, folder: Node, shown: string): Promise<Place> {
  const name = hasEscapes(shown) ? await nameInView(view, pathOf(folder), shown) : shown;
  return { shown, name, path: childOf(pathOf(folder), name) };
}

export async function lookUp(call: Call, shown: string): Promise<Buffer> {
  return entryReply(await entryAt(call, shown));
}

async function entryAt(call: Call, shown: string): Promise<Entry> {
  const { view, node: folder } = call;
  const { nodes } = call.mount;
  for (;;) {
    const changes = nodes.changes;
    const { name, path } = await placeIn(view, folder, shown);
    const known = folder.children?.get(shown);
    const file = known?.files?.[0];
    const opened = file && (await examine(view, path, file));
    const attributes = opened?.named ? opened.attributes : await view.stat(path);
    // The kernel does not hold up a rename for a lookup that only checks a name it knows.
    if (
      nodes.changes !== changes &&
      (folder.children?.get(shown) !== known || childOf(pathOf(folder), name) !== path)
    ) {
      continue;
    }
    if (known && opened?.named === false) supersede(call, known);
    if (!attributes) refuse('ENOENT');
    return handOver(call, nodes.child(folder, shown, name, attributes.type), path, attributes);
  }
}

/** Leaves a node to the files that are open on it, since its name means another file now. */
export function supersede({ mount }: Call, node: Node): void {
  for (const file of node.files ?? []) file.superseded = true;
  mount.nodes.detach(node);
}

/** Has the view make a name, and hands the kernel a new node for it. */
async function make(call: Call, shown: string, act: (path: string) => Awaitable<void>): Promise<Buffer> {
  const { view, node: folder } = call;
  const { nodes } = call.mount;
  const { name, path } = await placeIn(view, folder, shown);
  await act(path);
  nodes.remove(folder, shown);
  const attributes = await existing(view, path);
  return entryReply(handOver(call, nodes.child(folder, shown, name, attributes.type), path, attributes));
}

export function makeFolder(call: Call, shown: string, mode: number): Promise<Buffer> {
  return make(call, shown, (path) => methodOf(call.view, 'mkdir')(path, mode));
}

export function makeSymlink(call: Call, shown: string, target: string): Promise<Buffer> {
  return make(call, shown, (path) => methodOf(call.view, 'symlink')(target, path));
}

export function makeLink(call: Call, shown: string, sourceId: number): Promise<Buffer> {
  const source = call.mount.nodes.get(sourceId);
  return make(call, shown, async (path) => {
    await methodOf(call.view, 'link')(pathOf(source), path);
    // Its count of links has changed.
    call.mount.connection.invalidateAttributes(source.id);
  });
}

export async function remove(call: Call, method: 'unlink' | 'rmdir', shown: string): Promise<Buffer> {
  const { path } = await placeIn(call.view, call.node, shown);
  await methodOf(call.view, method)(path);
  call.mount.nodes.remove(call.node, shown);
  return newReply();
}

export async function rename(call: Call, shown: string, newFolderId: number, newShown: string): Promise<Buffer> {
  const { nodes, connection } = call.mount;
  const newFolder = nodes.get(newFolderId);
  const from = await placeIn(call.view, call.node, shown);
  const to = await placeIn(call.view, newFolder, newShown);
  await methodOf(call.view, 'rename')(from.path, to.path);
  const moved = nodes.move(call.node, shown, newFolder, newShown, to.name);
  // A save by renaming gives the file the original's mode and owner.
  if (moved) connection.invalidateAttributes(moved.id);
  return newReply();
}
