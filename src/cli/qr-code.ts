import { encode } from 'uqr';

const BLACK_ON_WHITE = '\x1b[30;107m';
const RESET = '\x1b[0m';
/** By whether the upper and the lower module are dark. The Linux console's font has all four. */
const HALVES = [' ', '▄', '▀', '█'];

/** The lines of a QR code, two modules to a character. The colours are set, because not every scanner reads it inverted. */
export function qrCodeLines(text: string): string[] {
  const { data: rows } = encode(text, { ecc: 'L', border: 3 });
  const lines: string[] = [];
  for (let at = 0; at < rows.length; at += 2) {
    const [upper = [], lower = []] = rows.slice(at, at + 2);
    const cells = upper.map((isDark, column) => HALVES[Number(isDark) * 2 + Number(lower[column] ?? false)]);
    lines.push(BLACK_ON_WHITE + cells.join('') + RESET);
  }
  return lines;
}
