import type { Entry } from '../../store/snapshot/entry.ts';
import { PackedTree, type TreeNode } from './packed-tree.ts';

const BATCH = 1000;
const NOT_A_NAME = /^\.{0,2}$|[/\0]/;

/**
 * Makes a proper tree of a catalog's nodes, which are added children first. A catalog can have what a real folder can't:
 * two entries of one name (catcli puts members from different folders side by side), and members named by whole paths.
 */
export class TreeBuilder {
  /** How many entries had to be given another name, and the first of them. */
  readonly renamed = { count: 0, example: '' };
  /** Whether any node was moved, renamed or joined with another. */
  reshaped = false;
  readonly #tree = new PackedTree();
  readonly #misnamed = new Set<number>();

  add(node: TreeNode): number {
    let children = node.children;
    if (this.#misnamed.size > 0 && children.some((id) => this.#misnamed.has(id))) children = this.#nest(children);
    children.sort(this.#tree.compare);
    if (children.some((id, at) => at > 0 && this.#tree.compare(children[at - 1]!, id) === 0))
      children = this.#separate(children);
    const id = this.#tree.add({ ...node, children });
    if (NOT_A_NAME.test(node.name)) this.#misnamed.add(id);
    return id;
  }

  /** The entries from a root down, in walk order. */
  *entries(root: number): Generator<Entry[]> {
    let batch: Entry[] = [{ path: '', type: 'dir' }];
    const open = [{ prefix: '', children: this.#tree.get(root).children, next: 0, inArchive: false }];
    for (let top = open.at(-1); top; top = open.at(-1)) {
      if (top.next === top.children.length) {
        open.pop();
        continue;
      }
      const node = this.#tree.get(top.children[top.next++]!);
      const entry = entryOf(node, top.prefix + node.name, top.inArchive);
      if (node.children.length > 0) {
        open.push({
          prefix: `${entry.path}/`,
          children: node.children,
          next: 0,
          inArchive: top.inArchive || !node.folder,
        });
      }
      batch.push(entry);
      if (batch.length < BATCH) continue;
      yield batch;
      batch = [];
    }
    if (batch.length > 0) yield batch;
  }

  /** Puts each node that is named by a path into folders of its own; `#separate` then joins those of one name. */
  #nest(ids: number[]): number[] {
    this.reshaped = true;
    return ids.flatMap((id) => {
      if (!this.#misnamed.delete(id)) return id;
      const node = this.#tree.get(id);
      const parts = node.name.split('/').filter((part) => part !== '' && part !== '.');
      if (parts.length === 0 && (node.member || node.folder)) return node.children;
      const names = parts.map((part) => (part === '..' ? '__' : part.replaceAll('\0', '_')));
      if (names.length === 0 || names.some((name, at) => name !== parts[at])) this.#noteRenamed(node.name);
      const folder = node.folder || node.name.endsWith('/');
      let inner = this.#tree.add({ ...node, name: names.pop() ?? '_', folder });
      for (const name of names.reverse())
        inner = this.#tree.add({ name, folder: true, member: true, children: [inner] });
      return inner;
    });
  }

  /** Of sorted siblings that share a name, an archive's folders become one, and the rest are numbered. */
  #separate(ids: number[]): number[] {
    this.reshaped = true;
    const taken = new Set(ids.map((id) => this.#tree.get(id).name));
    const kept: number[] = [];
    for (const run of this.#runsOfOneName(ids)) {
      if (run.length === 1) {
        kept.push(...run);
        continue;
      }
      const same = run.map((id) => this.#tree.get(id));
      const folders = same.filter((node) => node.folder && node.member);
      const rest = same.filter((node) => !(node.folder && node.member));
      // A folder that the archive itself lists has a time or a mode. One that `#nest` made has neither.
      const model = folders.find((node) => (node.time ?? node.mode) !== undefined) ?? folders[0];
      const keepsName = model ? { ...model, children: folders.flatMap((node) => node.children) } : rest.shift()!;
      kept.push(this.add(keepsName));
      let number = 2;
      for (const node of rest) {
        while (taken.has(numbered(node.name, number))) number++;
        const name = numbered(node.name, number);
        taken.add(name);
        this.#noteRenamed(node.name);
        kept.push(this.#tree.add({ ...node, name }));
      }
    }
    return kept.sort(this.#tree.compare);
  }

  *#runsOfOneName(sortedIds: number[]): Generator<number[]> {
    let run: number[] = [];
    for (const id of sortedIds) {
      if (run[0] !== undefined && this.#tree.compare(run[0], id) !== 0) {
        yield run;
        run = [];
      }
      run.push(id);
    }
    if (run.length > 0) yield run;
  }

  #noteRenamed(name: string): void {
    if (this.renamed.count === 0) this.renamed.example = name;
    this.renamed.count++;
  }
}

function numbered(name: string, number: number): string {
  const dot = name.lastIndexOf('.');
  return dot > 0 ? `${name.slice(0, dot)} (${number})${name.slice(dot)}` : `${name} (${number})`;
}

function entryOf({ folder, size, time, mode, md5, children }: TreeNode, path: string, member: boolean): Entry {
  const entry: Entry = { path, type: folder ? 'dir' : 'file' };
  if (!folder && size !== undefined) entry.size = size;
  if (mode !== undefined) entry.mode = mode;
  if (time !== undefined) {
    entry.mtime = Math.floor(time);
    if (time > entry.mtime) entry.mtimeNs = Math.min(999_999_999, Math.round((time - entry.mtime) * 1e9));
  }
  if (!folder && md5) entry.hash = md5;
  if (member) entry.member = true;
  else if (!folder && children.length > 0) entry.archive = true;
  return entry;
}
