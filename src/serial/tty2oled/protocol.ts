import fs from 'node:fs';
import { unlessMissing } from '../../base/error.ts';
import { isRunning } from '../../base/processes.ts';
import type { Protocol } from '../protocol.ts';
import { Display } from './display.ts';
import { readDisplaySettings } from './settings.ts';

export const tty2oled: Protocol = {
  // Most of these displays restart when the line is hung up.
  hangsUp: false,
  speak: (line) => new Display(line),
  usualPort: readDisplaySettings,
  warnings(device, misterRoot) {
    const settings = readDisplaySettings(misterRoot);
    if (settings.device !== device || !isScriptRunning(misterRoot)) return settings.warnings;
    const remedy = 'Rename tty2oled/S60tty2oled to _S60tty2oled on the card, and reboot';
    return [...settings.warnings, `tty2oled's own script writes to ${device} too. ${remedy}`];
  },
};

/** That script takes no lock on the port, so opening the port does not tell. */
function isScriptRunning(misterRoot: string): boolean {
  const pid = unlessMissing(() => fs.readFileSync(`${misterRoot}/run/tty2oled-daemon.pid`, 'utf8'));
  return pid !== undefined && isRunning(Number(pid));
}
