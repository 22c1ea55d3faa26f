import fs from 'node:fs';
import { dirname, resolve } from 'node:path';
import { fromBytes, fsPath, isWithin } from '../../base/bytes.ts';
import { resolveLocally } from '../../base/local-path.ts';
import { ALCOVE_FS, mayHang, type Mount, mountHolding, readMountTable } from '../../base/mount-table.ts';

/** The view's own mount, and the path by which the folder that it covers can still be reached. */
export interface ViewMount {
  mountPath: string;
  covered: string;
}

/** Keeps a scan out of the view's own mount, which would deadlock, and out of other views, which only repeat the games. */
export class Fence {
  /** Where the source really is. */
  readonly root: string;
  readonly #table = readMountTable();
  readonly #barred: Mount[];
  readonly #own: ViewMount | undefined;

  constructor(source: string, own?: ViewMount) {
    const mine: Mount[] = own
      ? [{ id: 0, device: '', root: '/', path: own.mountPath, type: ALCOVE_FS, source: '', options: [] }]
      : [];
    const { path, blocked } = resolveLocally(source, mine);
    this.#own = blocked && own;
    this.root = this.#own ? this.#own.covered + path.slice(this.#own.mountPath.length) : path;
    // To list Peek's own mount would flip its marks.
    const views = this.#table.filter(({ type }) => type === ALCOVE_FS || type.startsWith('fuse.peek'));
    this.#barred = [...mine, ...views.filter((mount) => !isWithin(path, mount.path))];
  }

  bars(real: string): boolean {
    return this.#barred.some((mount) => mount.path === real);
  }

  /** Where a link leads, unless that is barred. */
  follow(link: string): string | undefined {
    const own = this.#own;
    if (own && isWithin(link, own.covered)) return followCovered(link, own, this.#barred);
    const { path, blocked } = resolveLocally(link, this.#barred);
    return blocked ? undefined : path;
  }

  /** Whether a call there can wait for ever, and whether a folder's time shows each change of its names. */
  natureOf(real: string): { mayHang: boolean; hasTimes: boolean } {
    const mount = mountHolding(this.#table, real);
    const hangs = !mount || mayHang(mount) || mount.type === 'proc';
    return { mayHang: hangs, hasTimes: !hangs && !/fat|msdos/.test(mount.type) };
  }
}

function followCovered(link: string, own: ViewMount, barred: Mount[]): string | undefined {
  const shown = own.mountPath + link.slice(own.covered.length);
  const target = resolve(dirname(shown), fromBytes(fs.readlinkSync(fsPath(link), 'buffer')));
  const { path, blocked } = resolveLocally(target, barred);
  if (blocked?.path === own.mountPath) return own.covered + path.slice(own.mountPath.length);
  return blocked ? undefined : path;
}
