// The address holds what is shown (`#node` or `#node-rank`), so the browser's own Back and Forward work.
import { counted } from '../../src/base/quantities.ts';
import { amount, colour, element, captionOf, linkOrBox, linkTo } from './labels.ts';
import { drawTiles } from './map.ts';
import { readTree, type Tile, tilesOf, trailTo, type Tree } from './tree.ts';

const MAX_TILES = 300;

const byId = (id: string): HTMLElement => document.getElementById(id)!;
const tileOfElement = new WeakMap<Element, Tile>();

function viewInAddress(tree: Tree): { node: number; from: number } {
  const [, node = 0, from = 0] = /^#(\d+)(?:-(\d+))?$/.exec(location.hash) ?? [];
  return Number(node) < tree.parent.length ? { node: Number(node), from: Number(from) } : { node: 0, from: 0 };
}

function draw(tree: Tree): void {
  const { node, from } = viewInAddress(tree);
  const tiles = tilesOf(tree, node, from, MAX_TILES);
  const crumbs = trailTo(tree, node).map((each) => linkOrBox(`#${each}`, 'crumb', element('bdi', '', tree.name(each))));
  byId('trail').replaceChildren(...crumbs, ...(from ? [element('span', 'crumb', 'smaller entries')] : []));
  crumbs.at(-1)?.scrollIntoView({ block: 'nearest' });
  byId('total').textContent = summaryOf(tree, node);
  const up = byId('up') as HTMLButtonElement;
  up.disabled = node === 0 && from === 0;
  up.onclick = () => {
    location.hash = from ? `${node}-${Math.max(0, from - MAX_TILES)}` : `${tree.parent[node]}`;
  };

  const map = byId('map');
  const boxes = drawTiles(tree, tiles, { width: map.clientWidth, height: map.clientHeight }, tileOfElement);
  map.replaceChildren(...(boxes.length > 0 ? boxes : [element('p', 'notice', 'Nothing here takes any space.')]));
  const total = tiles.reduce((sum, tile) => sum + tile.size, 0);
  byId('list').replaceChildren(...tiles.map((tile, rank) => colour(rowOf(tree, tile, total), tile, rank)));
  byId('list').scrollTop = 0;
  byId('tip').hidden = true;
}

function rowOf(tree: Tree, tile: Tile, total: number): HTMLElement {
  const name = element('bdi', 'name', captionOf(tree, tile));
  const row = linkOrBox(linkTo(tree, tile), 'row', name, element('span', 'size', amount(tile.size)));
  row.style.setProperty('--share', `${(100 * tile.size) / (total || 1)}%`);
  tileOfElement.set(row, tile);
  return row;
}

function summaryOf(tree: Tree, node: number): string {
  const showFileCount = tree.isFolder[node] && document.body.dataset.unit !== 'files';
  return amount(tree.size[node]!) + (showFileCount ? ` in ${counted(tree.files[node]!, 'file')}` : '');
}

function showTip(tree: Tree, { target, clientX, clientY }: MouseEvent): void {
  const box = (target as Element).closest('.tile, .row');
  const tile = box && tileOfElement.get(box);
  const tip = byId('tip');
  tip.hidden = !tile;
  if (!tile) return;
  const folders = trailTo(tree, tile.count ? tile.node : tree.parent[tile.node]!).map((node) => tree.name(node));
  tip.replaceChildren(
    element('bdi', 'name', captionOf(tree, tile)),
    element('span', '', tile.count ? amount(tile.size) : summaryOf(tree, tile.node)),
    element('bdi', 'size', folders.join(' / ')),
  );
  tip.style.left = `${Math.max(0, Math.min(clientX + 14, innerWidth - tip.offsetWidth - 8))}px`;
  const fitsBelow = clientY + tip.offsetHeight + 24 <= innerHeight;
  tip.style.top = `${fitsBelow ? clientY + 16 : clientY - tip.offsetHeight - 10}px`;
}

function start(tree: Tree): void {
  byId('entries').remove();
  addEventListener('hashchange', () => draw(tree));
  addEventListener('resize', () => draw(tree));
  document.body.addEventListener('mousemove', (event) => showTip(tree, event));
  addEventListener('keydown', ({ key }) => {
    if (key === 'Escape' || key === 'Backspace') byId('up').click();
  });
  draw(tree);
}

readTree(byId('entries').textContent)
  .then(start)
  .catch((error: Error) =>
    byId('map').replaceChildren(element('p', 'notice', `This page is damaged: ${error.message}`)),
  );
