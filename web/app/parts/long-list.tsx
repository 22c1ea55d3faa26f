// A list of which only the part in sight is in the document. The window scrolls it, as a phone expects.
import { observeWindowOffset, observeWindowRect, Virtualizer, windowScroll } from '@tanstack/virtual-core';
import type { ComponentChildren, VNode } from 'preact';
import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';

const SPARE_ROWS = 5;

export interface LongListProps<Item> {
  label: string;
  items: Item[];
  /** In pixels. In a grid, it is what a cell needs beyond its square picture. */
  rowHeight: number;
  /** Makes it a grid, whose cells are at least this wide. */
  cellWidth?: number;
  /** Called when the last rows come into sight. */
  onEnd?: () => void;
  children: (item: Item) => ComponentChildren;
}

export function LongList<Item>(props: LongListProps<Item>): VNode {
  const { items, cellWidth, onEnd } = props;
  const list = useRef<HTMLUListElement>(null);
  const { width, top } = useBox(list);
  const columns = cellWidth ? Math.max(2, Math.floor(width / cellWidth)) : 1;
  const height = props.rowHeight + (cellWidth ? Math.round(width / columns) : 0);
  const rowCount = Math.ceil(items.length / columns);
  const rows = useRowsInSight(rowCount, height, top);
  const first = (rows[0] ?? 0) * columns;
  const shown = items.slice(first, first + rows.length * columns);

  const isAtEnd = items.length > 0 && first + shown.length === items.length;
  useLayoutEffect(() => {
    if (isAtEnd) onEnd?.();
  }, [isAtEnd, items]);

  function moveFocus(event: KeyboardEvent): void {
    const steps: Record<string, number> = { ArrowDown: columns, ArrowUp: -columns };
    const step = (cellWidth ? { ...steps, ArrowRight: 1, ArrowLeft: -1 } : steps)[event.key];
    const cells = [...(list.current?.children ?? [])];
    const at = cells.findIndex((cell) => cell.contains(event.target as Node));
    const next = step === undefined ? undefined : cells[at + step]?.querySelector<HTMLElement>('a, button');
    if (!next || event.altKey) return;
    event.preventDefault();
    next.focus();
  }

  const rowsFrom = useKeptRows(props);
  const style = {
    height: `${rowCount * height}px`,
    paddingTop: `${(first / columns) * height}px`,
    gridTemplateColumns: `repeat(${columns}, minmax(0, 1fr))`,
    gridAutoRows: `${height}px`,
  };
  return (
    <ul
      ref={list}
      class={cellWidth ? 'long-list cells' : 'long-list rows'}
      aria-label={props.label}
      style={style}
      onKeyDown={moveFocus}
    >
      {rowsFrom(first, shown)}
    </ul>
  );
}

/** Gives a function that makes the rows in sight. One that stays in sight is the same node, which Preact passes over. */
function useKeptRows<Item>({ items, children }: LongListProps<Item>): (first: number, shown: Item[]) => VNode[] {
  const kept = useMemo(() => ({ rows: new Map<number, VNode>() }), [items, children]);
  const rowOf = (item: Item, at: number): VNode =>
    kept.rows.get(at) ?? (
      <li key={at} aria-setsize={items.length} aria-posinset={at + 1}>
        {children(item)}
      </li>
    );
  return (first, shown) => {
    kept.rows = new Map(shown.map((item, at) => [first + at, rowOf(item, first + at)]));
    return [...kept.rows.values()];
  };
}

/** The element's width, and how far it is from the top of the document. */
function useBox(element: { current: HTMLElement | null }): { width: number; top: number } {
  const [box, setBox] = useState({ width: 0, top: 0 });
  useLayoutEffect(() => {
    function measure(): void {
      const { width = 0, top = 0 } = element.current?.getBoundingClientRect() ?? {};
      const next = { width, top: Math.round(top + scrollY) };
      setBox((last) => (last.width === next.width && last.top === next.top ? last : next));
    }
    measure();
    // Whatever moves the list also changes the size of the page. A frame later, the change can't loop back.
    const observer = new ResizeObserver(() => requestAnimationFrame(measure));
    observer.observe(document.body);
    return () => observer.disconnect();
  }, []);
  return box;
}

function useRowsInSight(count: number, height: number, top: number): number[] {
  const [, setDrawing] = useState({});
  const options = {
    count,
    estimateSize: () => height,
    scrollMargin: top,
    overscan: SPARE_ROWS,
    getScrollElement: () => window,
    initialOffset: () => scrollY,
    initialRect: { width: innerWidth, height: innerHeight },
    observeElementRect: observeWindowRect,
    observeElementOffset: observeWindowOffset,
    scrollToFn: windowScroll,
    onChange: () => setDrawing({}),
  };
  const [virtualizer] = useState(() => new Virtualizer<Window, HTMLElement>(options));
  virtualizer.setOptions(options);
  // These two are how the library's adapters for other frameworks attach it.
  useLayoutEffect(() => virtualizer._didMount(), []);
  useLayoutEffect(() => virtualizer._willUpdate());
  useLayoutEffect(() => virtualizer.measure(), [height]);
  return virtualizer.getVirtualIndexes();
}
