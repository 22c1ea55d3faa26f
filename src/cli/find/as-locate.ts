import { AlcoveError } from '../../base/error.ts';
import { locate, type LocateOutput } from '../../server/locate/locate.ts';
import type { Context } from '../command.ts';

/** `alcove find --locate`, which is what `alcove-locate` runs when no server answers. */
export function findAsLocate(argv: string[], options: object, context: Context): Promise<number> {
  const isGiven = (value: unknown): boolean => (Array.isArray(value) ? value.length > 0 : Boolean(value));
  const [stray] = Object.entries(options).find(([name, value]) => name !== 'locate' && isGiven(value)) ?? [];
  if (stray) throw new AlcoveError('usage', `--locate and --${stray} do not go together`);
  const { terminal } = context;
  const output: LocateOutput = {
    isTerminal: terminal.interactive,
    write: (bytes) => terminal.write(bytes),
    complain: (line) => terminal.note(line),
  };
  return locate(argv, output, context);
}
