/** Every entry, numbered in walk order from the root, which is 0. Arrays of numbers keep a million of them small. */
export interface Tree {
  name(node: number): string;
  parent: Int32Array;
  /** The first node that does not lie below this one. */
  end: Int32Array;
  size: Float64Array;
  files: Int32Array;
  isFolder: Uint8Array;
}

/** One child of a folder, or with `from` all its children from that rank on. */
export interface Tile {
  node: number;
  size: number;
  from?: number;
  /** How many children a tile with `from` stands for. */
  count?: number;
}

const TAB = '\t'.charCodeAt(0);
const NEWLINE = '\n'.charCodeAt(0);
const FOLDER_MARK = '-'.charCodeAt(0);
const ZERO = '0'.charCodeAt(0);

/** Reads gzipped lines of depth, size (`-` for a folder) and name, separated by tabs. */
export async function readTree(base64: string): Promise<Tree> {
  const text = atob(base64);
  const packed = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) packed[at] = text.charCodeAt(at);
  const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream('gzip'));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  let count = 0;
  for (let at = 0; at < bytes.length; at++) if (bytes[at] === NEWLINE) count++;

  const decoder = new TextDecoder('utf-8', { ignoreBOM: true });
  const starts = new Uint32Array(count);
  const tree: Tree = {
    name: (node) => decoder.decode(bytes.subarray(starts[node], bytes.indexOf(NEWLINE, starts[node]))),
    parent: new Int32Array(count),
    end: new Int32Array(count),
    size: new Float64Array(count),
    files: new Int32Array(count),
    isFolder: new Uint8Array(count),
  };
  let at = 0;
  const readNumber = (): number => {
    let value = 0;
    for (; bytes[at] !== TAB; at++) value = value * 10 + bytes[at]! - ZERO;
    at++;
    return value;
  };
  const nodeAtDepth: number[] = [];
  for (let node = 0; node < count; node++) {
    const depth = readNumber();
    nodeAtDepth[depth] = node;
    tree.parent[node] = nodeAtDepth[depth - 1] ?? -1;
    tree.end[node] = node + 1;
    if (bytes[at] === FOLDER_MARK) {
      tree.isFolder[node] = 1;
      at += '-\t'.length;
    } else {
      tree.size[node] = readNumber();
      tree.files[node] = 1;
    }
    starts[node] = at;
    at = bytes.indexOf(NEWLINE, at) + 1;
  }
  addUp(tree);
  return tree;
}

/** Adds each node's size and files to its parent. Going backwards finishes every child before its parent. */
function addUp({ parent, end, size, files, isFolder }: Tree): void {
  for (let node = parent.length - 1; node > 0; node--) {
    const above = parent[node]!;
    end[above] = Math.max(end[above]!, end[node]!);
    // An archive takes its own size, however much its members unpack to.
    if (!isFolder[above]) continue;
    size[above]! += size[node]!;
    files[above]! += files[node]!;
  }
}

export function hasChildren(tree: Tree, node: number): boolean {
  return tree.end[node]! > node + 1;
}

/** A node's children from rank `from` on, the largest first. Those after the first `maxTiles` share one tile. */
export function tilesOf(tree: Tree, node: number, from: number, maxTiles: number): Tile[] {
  const children: number[] = [];
  for (let child = node + 1; child < tree.end[node]!; child = tree.end[child]!) children.push(child);
  const ranked = children.sort((a, b) => tree.size[b]! - tree.size[a]!).slice(from);
  const rest = ranked.length > maxTiles + 1 ? ranked.splice(maxTiles) : [];
  const tiles: Tile[] = ranked.map((child) => ({ node: child, size: tree.size[child]! }));
  const size = rest.reduce((sum, child) => sum + tree.size[child]!, 0);
  return rest.length > 0 ? [...tiles, { node, size, from: from + maxTiles, count: rest.length }] : tiles;
}

/** The nodes from the root down to this one. */
export function trailTo(tree: Tree, node: number): number[] {
  const trail: number[] = [];
  for (; node >= 0; node = tree.parent[node]!) trail.push(node);
  return trail.reverse();
}
