// Asks the MiSTer's own program to start a launcher.
import fs from 'node:fs';
import { basename, dirname } from 'node:path';
import { toBytes } from '../base/bytes.ts';
import { AlcoveError, codeOf } from '../base/error.ts';
import { namesIn } from '../indexers/names-in.ts';

/** The MiSTer reads a command in one piece of at most this size. */
const LONGEST_COMMAND = 1023;
/** The MiSTer's root is its card, or a USB disk if the user has switched to that. */
const ROOTS = ['fat', 'usb0', 'usb1', 'usb2', 'usb3'];

function commandPipe(misterRoot: string): string {
  return `${misterRoot}/dev/MiSTer_cmd`;
}

export function isMister(misterRoot: string): boolean {
  return fs.statSync(commandPipe(misterRoot), { throwIfNoEntry: false })?.isFIFO() ?? false;
}

export function requireMister(misterRoot: string): void {
  if (isMister(misterRoot)) return;
  throw new AlcoveError(
    'missing',
    `games can be started only on a MiSTer, and there is no pipe ${commandPipe(misterRoot)}`,
  );
}

/** Whether the MiSTer would find the core that an `.mgl` calls `rbf`. The file's name may go on with `_` and a date. */
export function hasCore(misterRoot: string, rbf: string): boolean {
  const wanted = basename(rbf).toLowerCase();
  const fits = (name: string): boolean =>
    name.endsWith('.rbf') && (name.startsWith(`${wanted}.`) || name.startsWith(`${wanted}_`));
  return ROOTS.some((root) =>
    namesIn(`${misterRoot}/media/${root}/${dirname(rbf)}`).some((name) => fits(name.toLowerCase())),
  );
}

/** `launcher` is the absolute path of an `.mgl` or an `.mra`. */
export function loadCore(misterRoot: string, launcher: string): void {
  const command = toBytes(`load_core ${launcher}\n`);
  if (command.length > LONGEST_COMMAND || launcher.includes('\n')) {
    throw new AlcoveError(
      'limit',
      `the MiSTer can't be told the path ${launcher}: it is too long, or has a line break`,
    );
  }
  try {
    // Without O_NONBLOCK, the open would wait for ever if the program has stopped.
    const fd = fs.openSync(commandPipe(misterRoot), fs.constants.O_WRONLY | fs.constants.O_NONBLOCK);
    try {
      fs.writeSync(fd, command);
    } finally {
      fs.closeSync(fd);
    }
  } catch (error) {
    if (codeOf(error) !== 'ENXIO' && codeOf(error) !== 'EAGAIN') throw error;
    throw new AlcoveError('disconnected', `the MiSTer's program does not read ${commandPipe(misterRoot)}`, {
      remedy: 'Try again when a core or the menu has started.',
    });
  }
}
