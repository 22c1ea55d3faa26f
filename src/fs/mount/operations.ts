// What each FUSE call means for a view. Arguments come as the addon passes them.
import { constants } from 'node:fs';
import { timeNow } from '../../base/quantities.ts';
import type { Attributes, View } from '../views/view.ts';
import { loadAddon, type FuseRequest } from './addon.ts';
import { refusal, SUPERSEDED } from './errno.ts';
import type { AttributePrefetch } from './attribute-prefetch.ts';
import { listFolder } from './listing.ts';
import type { OpenFiles } from './open-files.ts';
import { examine } from './open-name.ts';
import { viewPath } from './paths.ts';
import { joinWords, packSpace, type Wire } from './wire.ts';

export interface Call {
  view: View;
  request: FuseRequest;
  /** What led to the call. The stock addon can't tell. */
  cause: 'lookup' | 'superseding' | 'other';
  /** Work for after the reply, whose failure matters to nobody. */
  afterwards?: () => Promise<void>;
}

/** Resolves to the reply's value, if it has one. */
export type Operation = (call: Call, ...args: never[]) => Promise<unknown>;

/** Others, such as O_DIRECT and O_NOFOLLOW, are about the name in the mount and not about the original. */
const PASSED_FLAGS = constants.O_WRONLY | constants.O_RDWR | constants.O_APPEND | constants.O_SYNC;
const HIDDEN = /(^|\/)\.fuse_hidden[0-9a-f]{16}$/;

function refuse(code = 'EPERM'): never {
  throw refusal(code);
}

export function operationsOn(
  files: OpenFiles,
  prefetch: AttributePrefetch,
  wire: Wire,
  log: (line: string) => void,
): Record<string, Operation> {
  const pathOf = ({ view }: Call, given: string): string | Promise<string> => viewPath(view, wire.text(given));
  const storable = (given: string): string => (wire.isLossy(given) ? refuse('EILSEQ') : given);
  const existing = async (view: View, path: string): Promise<Attributes> => (await view.stat(path)) ?? refuse('ENOENT');

  /** A change that was meant for an open file must not land on another that has taken its name. */
  async function change(call: Call, given: string, act: (path: string) => unknown): Promise<void> {
    const path = await pathOf(call, given);
    const file = files.at(path);
    if (file?.hidden && !file.real) return;
    if (file && !(await examine(call.view, file)).named) refuse('ESTALE');
    await act(path);
  }

  /** A method of the view. If the view lacks it, the call is refused. */
  function methodOf<Name extends keyof View>(view: View, name: Name): NonNullable<View[Name]> {
    const method = (view[name] ?? refuse()) as () => unknown;
    return method.bind(view) as NonNullable<View[Name]>;
  }

  return {
    async getattr(call, given: string) {
      const path = await pathOf(call, given);
      if (call.cause === 'lookup') call.afterwards = () => prefetch.lookedUp(call.view, path);
      const file = files.at(path);
      if (!file) return existing(call.view, path);
      const { attributes, named } = await examine(call.view, file);
      return named || call.cause !== 'lookup' ? attributes : refuse(file.hidden ? 'ENOENT' : SUPERSEDED);
    },
    async readdir(call, given: string) {
      const path = await pathOf(call, given);
      const { reply, kept } = await listFolder(loadAddon(), call.request, call.view, path, log);
      call.afterwards = () => prefetch.listed(call.view, path, kept);
      return reply;
    },
    readlink: async (call, given: string) =>
      wire.target(await methodOf(call.view, 'readlink')(await pathOf(call, given))),
    statfs: async ({ view }) => packSpace((await view.space?.()) ?? { total: 0, free: 0 }),

    async open(call, given: string, flags: number) {
      const path = await pathOf(call, given);
      const rival = files.at(path);
      if (rival && !rival.real && !(await examine(call.view, rival)).named) refuse('ESTALE');
      const shown = await existing(call.view, path);
      return files.add(path, await call.view.open(path, flags & PASSED_FLAGS), shown);
    },
    async create(call, given: string, mode: number) {
      const path = await pathOf(call, storable(given));
      const opened = await methodOf(call.view, 'create')(path, mode & 0o7777);
      return files.add(path, opened, { type: 'file', mode, size: 0, mtime: timeNow() });
    },
    async read(_call, _path, handle: number, buffer: Buffer, _length, low: number, high: number) {
      const { contents } = files.get(handle);
      return contents.read ? contents.read(buffer, joinWords(low, high)) : refuse('EACCES');
    },
    async write(_call, _path, handle: number, buffer: Buffer, _length, low: number, high: number) {
      const { contents } = files.get(handle);
      return contents.write ? contents.write(buffer, joinWords(low, high)) : refuse();
    },
    async ftruncate(_call, _path, handle: number, low: number, high: number) {
      const { contents } = files.get(handle);
      await (contents.truncate ? contents.truncate(joinWords(low, high)) : refuse());
    },
    flush: async (_call, _path, handle: number) => files.get(handle).contents.flush?.(),
    async fsync(_call, _path, _dataOnly, handle: number) {
      const { contents } = files.get(handle);
      await (contents.sync ? contents.sync() : contents.flush?.());
    },
    release: (_call, _path, handle: number) => files.close(handle),

    truncate: (call, given: string, low: number, high: number) =>
      change(call, given, (path) => methodOf(call.view, 'truncate')(path, joinWords(low, high))),
    chmod: (call, given: string, mode: number) =>
      change(call, given, (path) => methodOf(call.view, 'chmod')(path, mode & 0o7777)),
    chown: (call, given: string, uid: number, gid: number) =>
      change(call, given, (path) => methodOf(call.view, 'chown')(path, unsetOr(uid), unsetOr(gid))),
    utimens: (call, given: string, ...words: number[]) =>
      change(call, given, async (path) => {
        const [atime, mtime] = wire.times(call.request, words);
        const old = atime === undefined || mtime === undefined ? await existing(call.view, path) : undefined;
        await methodOf(call.view, 'setTimes')(path, atime ?? old!.atime ?? old!.mtime, mtime ?? old!.mtime);
      }),

    // libfuse removes an open file in two steps: it renames it to a made-up name, and unlinks that after the last close.
    async rename(call, givenFrom: string, givenTo: string) {
      const from = await pathOf(call, givenFrom);
      const to = await pathOf(call, givenTo);
      const hides = HIDDEN.test(to);
      if (!hides) await methodOf(call.view, 'rename')(from, storable(to));
      else if (call.cause !== 'superseding') await methodOf(call.view, 'unlink')(from);
      files.move(from, to, hides);
    },
    async unlink(call, given: string) {
      const path = await pathOf(call, given);
      if (!HIDDEN.test(path) || (await call.view.stat(path))) await methodOf(call.view, 'unlink')(path);
    },
    link: async (call, from: string, to: string) =>
      methodOf(call.view, 'link')(await pathOf(call, from), await pathOf(call, storable(to))),
    symlink: async (call, target: string, given: string) =>
      methodOf(call.view, 'symlink')(wire.text(storable(target)), await pathOf(call, storable(given))),
    mkdir: async (call, given: string, mode: number) =>
      methodOf(call.view, 'mkdir')(await pathOf(call, storable(given)), mode & 0o7777),
    rmdir: async (call, given: string) => methodOf(call.view, 'rmdir')(await pathOf(call, given)),
    mknod: () => Promise.reject(refusal('EPERM')),
  };
}

function unsetOr(id: number): number {
  return id === 0xffffffff ? -1 : id;
}
