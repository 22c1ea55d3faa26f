// The requests that read and set attributes.
import { toBytes } from '../../../base/bytes.ts';
import { codeOf } from '../../../base/error.ts';
import { timeNow } from '../../../base/quantities.ts';
import { existing, methodOf, refuse } from '../errno.ts';
import { examine } from '../open-name.ts';
import { type Call, describe } from './call.ts';
import { pathOf } from './nodes.ts';
import { attributesReply, bytesReply, type Entry, newReply } from './replies.ts';
import type { AttributeChanges } from './requests.ts';

export async function getAttributes(call: Call): Promise<Buffer> {
  return attributesReply(await currentEntry(call));
}

/** Only whether the name is still there. What a caller may do is decided by the kernel, or when the file is opened. */
export async function checkAccess(call: Call): Promise<Buffer> {
  const { view, node } = call;
  if (!node.files && !(await view.stat(pathOf(node)))) refuse('ENOENT');
  return newReply();
}

async function currentEntry(call: Call): Promise<Entry> {
  const { view, node } = call;
  for (;;) {
    const { path } = node;
    const file = node.files?.[0];
    if (file) {
      if (path === undefined) file.superseded = true;
      const { attributes, named } = await call.mount.files.using(file, () => examine(view, path ?? '', file));
      return describe(call, node, named ? path : undefined, attributes);
    }
    const attributes = await view.stat(pathOf(node));
    // It was renamed or opened meanwhile.
    if (node.path !== path || node.files) continue;
    if (!attributes) refuse('ENOENT');
    if (attributes.type === node.type) return describe(call, node, path, attributes);
    call.mount.nodes.detach(node);
    refuse('ESTALE');
  }
}

export async function readLink({ view, node }: Call): Promise<Buffer> {
  try {
    return bytesReply(toBytes(await methodOf(view, 'readlink')(pathOf(node))));
  } catch (error) {
    // A reload has given the name to something that is not a link.
    const isReplaced = codeOf(error) !== 'ENOENT' && (await view.stat(pathOf(node)))?.type !== 'link';
    throw isReplaced ? refuse('ESTALE') : error;
  }
}

export async function setAttributes(call: Call, changes: AttributeChanges): Promise<Buffer> {
  const { view, caller } = call;
  const { handle, mode, uid, gid, size, atime, mtime } = changes;
  if (mode !== undefined) await byName(call, (path) => methodOf(view, 'chmod')(path, mode));
  if (uid !== undefined || gid !== undefined) {
    await byName(call, (path) => methodOf(view, 'chown')(path, uid ?? -1, gid ?? -1));
  }
  if (size !== undefined && handle !== undefined) {
    const { contents } = call.mount.files.get(handle);
    await (contents.truncate ? contents.truncate(size, caller) : refuse());
  } else if (size !== undefined) {
    await byName(call, (path) => methodOf(view, 'truncate')(path, size, caller));
  }
  // Truncating has set the time already, and only a file's owner may set it again.
  const isPartOfTruncating = size !== undefined && mtime === 'now' && atime === undefined;
  if ((atime !== undefined || mtime !== undefined) && !isPartOfTruncating) {
    await byName(call, async (path) => {
      const old = await existing(view, path);
      const now = timeNow();
      const newAtime = atime === 'now' ? now : (atime ?? old.atime ?? old.mtime);
      const newMtime = mtime === 'now' ? now : (mtime ?? old.mtime);
      await methodOf(view, 'setTimes')(path, newAtime, newMtime);
    });
  }
  return getAttributes(call);
}

/** A change that was meant for an open file must not land on another that has taken its name. */
async function byName({ mount, view, node }: Call, change: (path: string) => unknown): Promise<void> {
  const file = node.files?.[0];
  if (file?.hidden && !file.real) return;
  if (file && !(await mount.files.using(file, () => examine(view, pathOf(node), file))).named) refuse('ESTALE');
  await change(pathOf(node));
}
