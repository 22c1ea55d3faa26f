// What each FUSE call means for a view. Arguments come as the addon passes them.
import { constants } from 'node:fs';
import { timeNow } from '../../../base/quantities.ts';
import type { View } from '../../views/view.ts';
import { inodeNumber } from '../attributes.ts';
import { existing, methodOf, refuse } from '../errno.ts';
import { examine } from '../open-name.ts';
import { viewPath } from '../paths.ts';
import { PASSED_FLAGS } from '../real-file.ts';
import type { FuseRequest } from './addon.ts';
import { listFolder } from './listing.ts';
import type { OpenFiles } from './open-files.ts';
import { isLossy, joinWords, packSpace, requestedTimes, shownTarget } from './wire.ts';

export interface Call {
  view: View;
  request: FuseRequest;
}

/** Resolves to the reply's value, if it has one. */
export type Operation = (call: Call, ...args: never[]) => Promise<unknown>;

const HIDDEN = /(^|\/)\.fuse_hidden[0-9a-f]{16}$/;

export function operationsOn(files: OpenFiles, log: (line: string) => void): Record<string, Operation> {
  const pathOf = ({ view }: Call, given: string): string | Promise<string> => viewPath(view, given);
  const storable = (given: string): string => (isLossy(given) ? refuse('EILSEQ') : given);

  /** A change that was meant for an open file must not land on another that has taken its name. */
  async function change(call: Call, given: string, act: (path: string) => unknown): Promise<void> {
    const path = await pathOf(call, given);
    const file = files.at(path);
    if (file?.hidden && !file.real) return;
    if (file && !(await examine(call.view, path, file)).named) refuse('ESTALE');
    await act(path);
  }

  return {
    async getattr(call, given: string) {
      const path = await pathOf(call, given);
      const file = files.at(path);
      const attributes = file ? (await examine(call.view, path, file)).attributes : await existing(call.view, path);
      if (file) files.noteSize(path, attributes.size);
      return { ...attributes, ino: inodeNumber(attributes, path, true) };
    },
    readdir: async (call, given: string) => listFolder(call.view, await pathOf(call, given), log),
    readlink: async (call, given: string) =>
      shownTarget(await methodOf(call.view, 'readlink')(await pathOf(call, given))),
    statfs: async ({ view }) => packSpace((await view.space?.()) ?? { total: 0, free: 0 }),

    async open(call, given: string, flags: number) {
      const path = await pathOf(call, given);
      const rival = files.at(path);
      if (rival && !rival.real && !(await examine(call.view, path, rival)).named) refuse('ESTALE');
      const shown = await existing(call.view, path);
      return files.add(
        path,
        await call.view.open(path, flags & PASSED_FLAGS),
        shown,
        (flags & constants.O_APPEND) !== 0,
      );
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
      return files.write(handle, buffer, joinWords(low, high));
    },
    async ftruncate(_call, _path, handle: number, low: number, high: number) {
      const { contents } = files.get(handle);
      await (contents.truncate ? contents.truncate(joinWords(low, high)) : refuse());
    },
    flush: async (_call, _path, handle: number) => files.get(handle).contents.flush?.(),
    async fsync(_call, _path, _dataOnly, handle: number) {
      const { contents } = files.get(handle);
      await contents.sync?.();
      await contents.flush?.();
    },
    release: (_call, _path, handle: number) => files.close(handle),

    truncate: (call, given: string, low: number, high: number) =>
      change(call, given, (path) => methodOf(call.view, 'truncate')(path, joinWords(low, high))),
    chmod: (call, given: string, mode: number) =>
      change(call, given, (path) => methodOf(call.view, 'chmod')(path, mode & 0o7777)),
    chown: (call, given: string, uid: number, gid: number) =>
      change(call, given, (path) => methodOf(call.view, 'chown')(path, unsetOr(uid), unsetOr(gid))),
    utimens: (call, given: string, low: number, high: number) =>
      change(call, given, async (path) => {
        await methodOf(call.view, 'setTimes')(path, ...requestedTimes(call.request, low, high));
      }),

    // libfuse removes an open file in two steps: it renames it to a made-up name, and unlinks that after the last close.
    async rename(call, givenFrom: string, givenTo: string) {
      const from = await pathOf(call, givenFrom);
      const to = await pathOf(call, givenTo);
      const hides = HIDDEN.test(to);
      if (!hides) await methodOf(call.view, 'rename')(from, storable(to));
      else await methodOf(call.view, 'unlink')(from);
      files.move(from, to, hides);
    },
    async unlink(call, given: string) {
      const path = await pathOf(call, given);
      if (!HIDDEN.test(path) || (await call.view.stat(path))) await methodOf(call.view, 'unlink')(path);
    },
    link: async (call, from: string, to: string) =>
      methodOf(call.view, 'link')(await pathOf(call, from), await pathOf(call, storable(to))),
    symlink: async (call, target: string, given: string) =>
      methodOf(call.view, 'symlink')(storable(target), await pathOf(call, storable(given))),
    mkdir: async (call, given: string, mode: number) =>
      methodOf(call.view, 'mkdir')(await pathOf(call, storable(given)), mode & 0o7777),
    rmdir: async (call, given: string) => methodOf(call.view, 'rmdir')(await pathOf(call, given)),
    mknod: () => refuse(),
  };
}

function unsetOr(id: number): number {
  return id === 0xffffffff ? -1 : id;
}
