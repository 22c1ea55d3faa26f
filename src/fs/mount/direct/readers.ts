import { LruCache } from '../../../base/lru-cache.ts';
import type { Call } from './call.ts';
import { invalidation } from './replies.ts';

/** After this many lookups of files, a process is taken to want the attributes of all. */
const LOOKUPS_THAT_SHOW_IT = 4;
const REMEMBERED = 64;

/**
 * Tells `du` and `ls -l` from `find`, in a mount whose listings the kernel keeps or whose view repeats its files. `find`
 * wants the attributes of folders only. Sending those of files too would cost it several times the work, and the worker
 * a node for each file.
 */
export class Readers {
  /** By process id. */
  readonly #lookups = new LruCache<number, number>(REMEMBERED);
  /** The folders that were listed without the attributes of their files. */
  readonly #bare = new Set<number>();

  /** Call for each part of a listing. `isKept` says that the kernel will keep it. */
  wantsFiles({ caller, node }: Call, isKept: boolean): boolean {
    if ((this.#lookups.get(caller.pid) ?? 0) >= LOOKUPS_THAT_SHOW_IT) return true;
    if (isKept) this.#bare.add(node.id);
    return false;
  }

  /** Call once a name has been looked up. */
  noteLookup({ caller, node, mount }: Call, shown: string): void {
    if (node.children?.get(shown)?.type === 'dir') return;
    const count = (this.#lookups.get(caller.pid) ?? 0) + 1;
    this.#lookups.set(caller.pid, count);
    if (count !== LOOKUPS_THAT_SHOW_IT) return;
    // The kernel would serve those listings from its cache, and this reader would then look up every file by itself.
    const messages = [...this.#bare].map((id) => invalidation(id, { contents: true }));
    this.#bare.clear();
    mount.connection.notify(messages).catch(() => undefined);
  }
}
