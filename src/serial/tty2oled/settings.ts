// tty2oled's own two ini files. Its updater and its users go on editing them, so Alcove keeps no copy.
import { causeOf, positionText, unlessMissing } from '../../base/error.ts';
import { readShellVariables, type ShellVariable } from '../../formats/shell-variables.ts';
import { onBoard } from '../../mister/games-folders.ts';
import type { PictureChoice } from './pictures.ts';

const FOLDER = '/media/fat/tty2oled';
/** The second overrides the first. */
const FILES = ['tty2oled-system.ini', 'tty2oled-user.ini'];

/** Each screen of the screen saver is a bit of its mode, the lowest first. */
const SCREENS = { TTY2OLED: true, MISTER: true, CORE: true, TIME: true, DATE: true, STARS: false, TOAST: false };

export interface DisplaySettings {
  /** Without an ini file, the display keeps the settings that it has. */
  isConfigured: boolean;
  device: string;
  baud: number;
  /** False for the firmware that has its pictures on a card of its own, or built in. */
  takesPictures: boolean;
  contrast: number;
  isRotated: boolean;
  /** All three are 0 when it is off. */
  screenSaver: { mode: number; interval: number; start: number };
  /** The number of an effect, or -1 for any. */
  transition: number;
  pictures: PictureChoice;
  /** The time that the display gets for each line. */
  pauseMs: number;
  /** While this file exists, another program is using the display. */
  sleepFile: string;
  wakeDelayMs: number;
  warnings: string[];
}

/** Never fails: what can't be used is named in `warnings`, and has tty2oled's default. */
export function readDisplaySettings(misterRoot: string): DisplaySettings {
  const ini = new Ini(FILES.map((name) => `${misterRoot}${FOLDER}/${name}`));
  const folder = ini.text('TTY2OLED_PATH', FOLDER);
  return {
    isConfigured: ini.exists,
    device: ini.text('TTYDEV', '/dev/ttyUSB0'),
    baud: ini.integer('BAUDRATE', 115_200, 50, 4_000_000),
    takesPictures: ini.flag('USBMODE', true),
    contrast: ini.integer('CONTRAST', 100, 0, 255),
    isRotated: ini.flag('ROTATE', false),
    screenSaver: screenSaverOf(ini),
    transition: ini.integer('TRANSITION', -1, -1, 255),
    pictures: {
      folder: onBoard(ini.text('picturefolder', `${folder}/pics`), misterRoot),
      ownFolder: onBoard(ini.text('picturefolder_pri', `${folder}/pics_pri`), misterRoot),
      us: ini.flag('USE_US_PICTURE', false),
      greyscale: ini.flag('USE_GSC_PICTURE', true),
      text: ini.flag('USE_TEXT_PICTURE', false),
      alternatives: ini.flag('USE_RANDOM_ALT', true),
    },
    pauseMs: ini.seconds('WAITSECS', 0.2) * 1000,
    sleepFile: misterRoot + ini.text('SLEEPFILE', '/tmp/tty2oled_sleep'),
    wakeDelayMs: ini.seconds('SLEEPMODEDELAY', 2) * 1000,
    warnings: ini.warnings,
  };
}

function screenSaverOf(ini: Ini): DisplaySettings['screenSaver'] {
  if (!ini.flag('SCREENSAVER', false)) return { mode: 0, interval: 0, start: 0 };
  const shown = Object.entries(SCREENS).map(([screen, usual]) => ini.flag(`SCREENSAVER_SCREEN_${screen}`, usual));
  return {
    mode: shown.reduce((mode, isShown, bit) => mode + (isShown ? 2 ** bit : 0), 0),
    // The firmware brings these two into its own range.
    interval: ini.integer('SCREENSAVER_IVAL', 10, 0, 32_767),
    start: ini.integer('SCREENSAVER_START', 120, 0, 32_767),
  };
}

/** Checked values by name. */
class Ini {
  readonly warnings: string[] = [];
  readonly #variables = new Map<string, ShellVariable>();

  constructor(files: string[]) {
    for (const file of files) {
      try {
        unlessMissing(() => readShellVariables(file, this.#variables));
      } catch (error) {
        this.warnings.push(`${file} can't be read: ${causeOf(error)}`);
      }
    }
  }

  get exists(): boolean {
    return this.#variables.size > 0;
  }

  text(name: string, usual: string): string {
    return this.#variables.get(name)?.value || usual;
  }

  flag(name: string, usual: boolean): boolean {
    const text = this.#checked(name, usual ? 'yes' : 'no', 'yes or no', (value) => /^(yes|no)$/i.test(value));
    return text.toLowerCase() === 'yes';
  }

  integer(name: string, usual: number, least: number, most: number): number {
    const isValid = (value: string): boolean =>
      /^-?\d+$/.test(value) && Number(value) >= least && Number(value) <= most;
    return Number(this.#checked(name, String(usual), `a whole number from ${least} to ${most}`, isValid));
  }

  seconds(name: string, usual: number): number {
    const isValid = (value: string): boolean => /^\d*\.?\d+$/.test(value) && Number(value) <= 60;
    return Number(this.#checked(name, String(usual), 'a number of seconds up to 60, such as 0.5', isValid));
  }

  #checked(name: string, usual: string, expected: string, isValid: (value: string) => boolean): string {
    const variable = this.#variables.get(name);
    if (!variable) return usual;
    if (isValid(variable.value)) return variable.value;
    const given = variable.value.slice(0, 40);
    this.warnings.push(`${positionText(variable)}: ${name} must be ${expected}, not "${given}"; ${usual} is used`);
    return usual;
  }
}
