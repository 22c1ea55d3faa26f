import { hierarchy, treemap, treemapSquarify } from 'd3-hierarchy';
import { amount, colour, element, captionOf, linkOrBox, linkTo } from './labels.ts';
import { hasChildren, type Tile, tilesOf, type Tree } from './tree.ts';

const HEADING = 22;
const INSET = 3;
const LEVELS = 3;
/** About how many square pixels a nested tile needs to be worth drawing. */
const TILE_AREA = 700;

interface Area {
  width: number;
  height: number;
}

/** Fills `area` with tiles, and the large ones with their own children. `drawn` records which tile each element shows. */
export function drawTiles(
  tree: Tree,
  tiles: Tile[],
  area: Area,
  drawn: WeakMap<Element, Tile>,
  level = 0,
): HTMLElement[] {
  const all: Tile = { node: -1, size: 0 };
  const root = hierarchy(all, (tile) => (tile === all ? tiles : undefined)).sum((tile) => tile.size);
  const layout = treemap<Tile>().tile(treemapSquarify.ratio(1.3)).size([area.width, area.height]).round(true);
  const rectangles = layout.paddingInner(level === 0 ? 4 : 2)(root).children ?? [];
  return rectangles.flatMap(({ data: tile, x0, x1, y0, y1 }, rank) => {
    const width = x1 - x0;
    const height = y1 - y0;
    if (!(width >= 1 && height >= 1)) return [];
    const box = linkOrBox(level === 0 ? linkTo(tree, tile) : undefined, `tile level-${level}`);
    const [left, top] = level === 0 ? [x0, y0] : [x0 + INSET, y0 + HEADING];
    Object.assign(box.style, { left: `${left}px`, top: `${top}px`, width: `${width}px`, height: `${height}px` });
    drawn.set(box, tile);
    const showsChildren =
      !tile.count && hasChildren(tree, tile.node) && level + 1 < LEVELS && width > 70 && height > 56;
    if (width > 44 && height > 20) {
      const label = element(
        'div',
        showsChildren ? 'label heading' : 'label',
        element('bdi', 'name', captionOf(tree, tile)),
      );
      if (showsChildren ? width > 130 : height > 38) label.append(element('span', 'size', amount(tile.size)));
      box.append(label);
    }
    if (showsChildren) {
      const inner = { width: width - 2 * INSET, height: height - HEADING - INSET };
      const maxTiles = Math.min(100, Math.ceil((inner.width * inner.height) / TILE_AREA));
      box.append(...drawTiles(tree, tilesOf(tree, tile.node, 0, maxTiles), inner, drawn, level + 1));
    }
    return level === 0 ? colour(box, tile, rank) : box;
  });
}
