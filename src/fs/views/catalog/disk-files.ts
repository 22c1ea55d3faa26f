import { locateCatalog } from '../../../indexers/disks/locate.ts';
import type { StoredIndex } from '../../../store/indexes.ts';
import { refusal } from '../../mount/errno.ts';
import { fetchDiskLine } from '../../originals/absent-disk.ts';
import { Finder } from '../../originals/finder.ts';
import { below } from '../../originals/folder.ts';
import { noteReadsOf } from '../../originals/mount-reads.ts';
import { type Original, Originals } from '../../originals/originals.ts';
import type { Attributes, Awaitable, RealFile, ViewContext } from '../view.ts';
import type { ScanTree } from './scan-tree.ts';

/** For how long `stat` goes on believing what it has learnt of a disk. `open` always looks again. */
const FRESH_MS = 500;

/** A catalog's disk, while it is connected. */
interface Connection {
  root: string;
  finder: Finder;
}

/** The real files behind the catalogs of one mount. */
export class DiskFiles {
  readonly #context: ViewContext;
  readonly #openFiles: boolean;
  readonly #originals: Originals;
  readonly #connections = new Map<StoredIndex, { connection: Connection | undefined; expires: number }>();

  /** Without `openFiles` no disk is touched, and every open is refused. */
  constructor(context: ViewContext, openFiles: boolean) {
    this.#context = context;
    this.#openFiles = openFiles;
    this.#originals = new Originals(context);
    if (openFiles) noteReadsOf(context.mountPath, context.paths);
  }

  /** A file that can be opened shows its present attributes, since the recorded size could cut a read short. */
  stat(tree: ScanTree, path: string): Awaitable<Attributes | undefined> {
    const connection = this.#openFiles ? this.#connectionTo(tree.index) : undefined;
    return connection ? this.#statOnDisk(tree, path, connection) : tree.stat(path);
  }

  async open(tree: ScanTree, path: string, flags: number): Promise<RealFile> {
    const { index } = tree;
    this.#connections.delete(index);
    const connection = this.#connectionTo(index);
    const original = connection && this.#openFiles ? await originalAt(path, connection) : undefined;
    if (original) return this.#originals.open(original, flags);
    this.#context.log(this.#whyNot(path, index, connection));
    throw refusal('EACCES');
  }

  async openOriginal(tree: ScanTree, path: string): Promise<RealFile | undefined> {
    const connection = this.#openFiles ? this.#connectionTo(tree.index) : undefined;
    const original = connection && (await originalAt(path, connection));
    return original && this.#originals.open(original, 0);
  }

  async #statOnDisk(tree: ScanTree, path: string, connection: Connection): Promise<Attributes | undefined> {
    const recorded = await tree.stat(path);
    const original = recorded?.type === 'file' ? await originalAt(path, connection) : undefined;
    return (original && (await this.#originals.stat(original))) ?? recorded;
  }

  #whyNot(path: string, index: StoredIndex, connection: Connection | undefined): string {
    if (!connection) return fetchDiskLine(path, index, this.#context);
    if (this.#openFiles) return `${path} can't be opened: it is no longer a file on the disk ${index.name}`;
    return `${path} can't be opened here without \`openFiles: true\`. The disk ${index.name} is on ${connection.root}`;
  }

  #connectionTo(index: StoredIndex): Connection | undefined {
    const known = this.#connections.get(index);
    if (known && performance.now() < known.expires) return known.connection;
    const root = locateCatalog(index);
    const connection =
      root === undefined ? undefined : { root, finder: new Finder(this.#context.mountPath, { stamps: false }) };
    this.#connections.set(index, { connection, expires: performance.now() + FRESH_MS });
    return connection;
  }
}

async function originalAt(path: string, { root, finder }: Connection): Promise<Original | undefined> {
  const found = await finder.find(below(root, path));
  return 'miss' in found || found.observation !== 'file' ? undefined : found;
}
