const FORMATS = {
  ms: (value) => (value >= 1000 ? `${(value / 1000).toFixed(2)} s` : `${value.toFixed(1)} ms`),
  bytes: (value) => (value >= 1e5 ? `${(value / 1e6).toFixed(2)} MB` : `${value.toFixed(1)} B`),
};

function cellsOf({ work, against = '', ours, theirs, unit, target, spread, cpu, peak }) {
  const figure = theirs === undefined ? ours : ours / theirs;
  const limit = theirs === undefined ? FORMATS[unit] : String;
  return [
    work,
    against,
    FORMATS[unit](ours),
    theirs === undefined ? '' : FORMATS[unit](theirs),
    theirs === undefined ? '' : figure.toFixed(2),
    spread?.map((ratio) => ratio.toFixed(2)).join('–') ?? '',
    cpu ? `CPU ${(cpu.ours / cpu.theirs).toFixed(2)}` : '',
    target === undefined ? '' : `${limit(target)} ${figure <= target ? 'met' : 'MISSED'}`,
    peak ? `${Math.round(peak / 1e6)} MB` : '',
  ];
}

export function lineOf(result) {
  return cellsOf(result).filter(Boolean).join(' | ');
}

/** In Markdown, ready for the docs. */
export function tableOf(results) {
  const header = [
    'work',
    'against',
    'Alcove',
    'theirs',
    'ratio',
    'spread',
    'in processor time',
    'at most',
    'peak memory',
  ];
  const rows = [header, header.map(() => '---'), ...results.map(cellsOf)];
  const widths = header.map((_, at) => Math.max(...rows.map((row) => row[at].length)));
  return rows.map((row) => `| ${row.map((cell, at) => cell.padEnd(widths[at])).join(' | ')} |`).join('\n');
}
