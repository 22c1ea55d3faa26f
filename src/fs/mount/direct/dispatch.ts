import type { Awaitable } from '../../views/view.ts';
import { refuse } from '../errno.ts';
import type { Call } from './call.ts';
import { getAttribute, listAttributes, removeAttribute, setAttribute } from './extended-attributes.ts';
import { allocate, create, flush, open, read, release, sync, write } from './files.ts';
import type { Folders } from './folders.ts';
import { checkAccess, getAttributes, readLink, setAttributes } from './metadata.ts';
import { lookUp, makeFolder, makeLink, makeSymlink, remove, rename } from './names.ts';
import { newReply, spaceReply } from './replies.ts';
import type { Operation } from './requests.ts';

/** The requests that are about the view, and not about the connection. */
export type ViewOperation = Exclude<Operation, { kind: 'init' | 'forget' | 'interrupt' }>;

/** Works out the reply to a request. Undefined tells the kernel to do without this kind of request from now on. */
export function dispatch(
  call: Call,
  operation: ViewOperation,
  folders: Folders,
  keepsListings: boolean,
): Awaitable<Buffer> | undefined {
  switch (operation.kind) {
    case 'lookup':
      if (!keepsListings && !call.view.repeatsFiles) return lookUp(call, operation.name);
      return lookUp(call, operation.name).then((reply) => {
        folders.readers.noteLookup(call, operation.name);
        return reply;
      });
    case 'getattr':
      return getAttributes(call);
    case 'access':
      return checkAccess(call);
    case 'setattr':
      return setAttributes(call, operation);
    case 'readlink':
      return readLink(call);
    case 'statfs':
      return Promise.resolve(call.view.space?.()).then((space) => spaceReply(space ?? { total: 0, free: 0 }));

    case 'mkdir':
      return makeFolder(call, operation.name, operation.mode);
    case 'symlink':
      return makeSymlink(call, operation.name, operation.target);
    case 'link':
      return makeLink(call, operation.name, operation.source);
    case 'mknod':
      return refuse();
    case 'unlink':
    case 'rmdir':
      return remove(call, operation.kind, operation.name);
    case 'rename':
      return rename(call, operation.name, operation.newFolder, operation.newName);

    case 'opendir':
      return keepsListings ? undefined : folders.open();
    case 'readdir':
      return folders.read(call, operation);
    case 'releasedir':
      return folders.release(operation.handle);

    case 'open':
      return open(call, operation.flags);
    case 'create':
      return create(call, operation.name, operation.mode);
    case 'read':
      return read(call, operation.handle, operation.offset, operation.size);
    case 'write':
      return write(call, operation.handle, operation.offset, operation.data);
    case 'fallocate':
      return allocate(call, operation.handle, operation.mode, operation.offset, operation.length);
    case 'fsync':
      return sync(call, operation.handle, operation.dataOnly);
    case 'flush':
      return flush(call, operation.handle, operation.owner);
    case 'release':
      return release(call, operation.handle);
    case 'getlk':
      return call.mount.locks.test(call, operation);
    case 'setlk':
      return call.mount.locks.set(call, operation, operation.waits);

    // A view that has no originals is spared a request for each file that `ls -l` shows.
    case 'getxattr':
      return call.view.openOriginal && getAttribute(call, operation.attribute, operation.size);
    case 'listxattr':
      return call.view.openOriginal && listAttributes(call, operation.size);
    case 'setxattr':
      return call.view.openOriginal && setAttribute(call, operation.attribute, operation.value, operation.flags);
    case 'removexattr':
      return call.view.openOriginal && removeAttribute(call, operation.attribute);

    case 'destroy':
      return newReply();
    case 'unsupported':
      return undefined;
  }
}
