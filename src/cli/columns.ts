const COLOUR = /\x1b\[[\d;]*m/g;

/** Lines in which each column is as wide as its widest cell. The columns in `right` are aligned to the right. */
export function columns(rows: string[][], right: number[] = []): string[] {
  const widthOf = (cell: string): number => [...cell.replace(COLOUR, '')].length;
  const widths: number[] = [];
  for (const row of rows) {
    for (const [at, cell] of row.entries()) widths[at] = Math.max(widths[at] ?? 0, widthOf(cell));
  }
  return rows.map((row) => {
    const last = row.findLastIndex((cell) => cell !== '');
    const cells = row.slice(0, last + 1).map((cell, at) => {
      const padding = ' '.repeat(widths[at]! - widthOf(cell));
      if (right.includes(at)) return padding + cell;
      return at === last ? cell : cell + padding;
    });
    return cells.join('  ');
  });
}
