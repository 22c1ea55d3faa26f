import { counted, formatSize } from '../../src/base/quantities.ts';
import { hasChildren, type Tile, type Tree } from './tree.ts';

/** A database knows no sizes, so each of its files counts as one. */
export function amount(size: number): string {
  return document.body.dataset.unit === 'files' ? counted(size, 'file') : formatSize(size);
}

export function captionOf(tree: Tree, { node, count }: Tile): string {
  return count ? counted(count, 'more entry', 'more entries') : tree.name(node);
}

/** The address that shows a tile's contents, if it has any. */
export function linkTo(tree: Tree, { node, from }: Pick<Tile, 'node' | 'from'>): string | undefined {
  return from ? `#${node}-${from}` : hasChildren(tree, node) ? `#${node}` : undefined;
}

/** Names only ever become text nodes. */
export function element(tag: string, className: string, ...children: (Node | string)[]): HTMLElement {
  const created = document.createElement(tag);
  created.className = className;
  created.append(...children);
  return created;
}

/** A link where there is somewhere to go, and a plain box elsewhere. */
export function linkOrBox(href: string | undefined, className: string, ...children: (Node | string)[]): HTMLElement {
  const created = element(href ? 'a' : 'div', className, ...children);
  if (href) created.setAttribute('href', href);
  return created;
}

const HUES = [215, 165, 35, 345, 265, 195, 95, 15, 305, 55];

/** A tile and its row in the list share a colour. */
export function colour(target: HTMLElement, tile: Tile, rank: number): HTMLElement {
  target.style.setProperty('--hue', String(HUES[rank % HUES.length]));
  if (tile.count) target.style.setProperty('--saturation', '6%');
  return target;
}
