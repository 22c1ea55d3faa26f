// Alcove's block in user-startup.sh, a file that other tools write to as well.
import { AlcoveError } from '../base/error.ts';
import { shellWord } from '../base/quoting.ts';

const BEGIN = '# >>> alcove >>>';
const END = '# <<< alcove <<<';

/** `service` is the path of S99alcove. The block does nothing once that is gone. */
export function startupBlock(service: string, misterRoot: string): string[] {
  const root = misterRoot && `ALCOVE_MISTER_ROOT=${shellWord(misterRoot)} `;
  return [
    BEGIN,
    `if [ -f ${shellWord(service)} ]; then`,
    `  ${root}sh ${shellWord(service)} "\${1:-start}" || true`,
    'fi',
    END,
  ];
}

/** The script with `block` in place of any earlier one. It goes first, since a later line may exit or never return. */
export function withBlock(script: string, block: string[], file: string): string {
  const lines = script.split('\n');
  const isMarker = (marker: string) => (line: string) => line.trim() === marker;
  for (let begin = lines.findIndex(isMarker(BEGIN)); begin >= 0; begin = lines.findIndex(isMarker(BEGIN))) {
    const length = lines.slice(begin).findIndex(isMarker(END)) + 1;
    if (length === 0 || lines.slice(begin + 1, begin + length).some(isMarker(BEGIN))) {
      throw new AlcoveError('bad-input', "Alcove's block has lost its last line", {
        position: { file, line: script.split('\n').findIndex(isMarker(BEGIN)) + 1 },
        remedy: `Put "${END}" back after it, or delete the block.`,
      });
    }
    lines.splice(begin, length);
  }
  lines.splice(lines[0]?.startsWith('#!') ? 1 : 0, 0, ...block);
  return lines.join('\n');
}
