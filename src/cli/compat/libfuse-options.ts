import { AlcoveError } from '../../base/error.ts';
import type { OptionValues } from '../command.ts';
import type { MountOrder } from './mounting.ts';
import { HELP } from './tool.ts';

/** What catalogfs and peekfs hand on to libfuse. */
export const LIBFUSE_OPTIONS = {
  options: { short: 'o', value: 'LIST', multiple: true, help: 'ro, allow_other, nonempty, noexec, noatime' },
  foreground: { short: 'f', help: 'stay until the mount is taken away' },
  debug: { short: 'd', help: '' },
  'single-thread': { short: 's', help: '' },
  version: { short: 'V', help: 'show the version' },
  ...HELP,
} as const;

/** These change nothing that Alcove does not settle for itself. */
const HARMLESS =
  /^(ro|rw|allow_other|nonempty|(no)?(exec|atime|suid|dev)|relatime|a?sync|dirsync|debug|default_permissions|auto_unmount|use_ino|big_writes|direct_io|(kernel|auto)_cache|(fsname|subtype|max_\w+|\w+_timeout)=.*)$/;

export function libfuseSettings(
  given: OptionValues<typeof LIBFUSE_OPTIONS>,
): Required<Pick<MountOrder, 'mount' | 'foreground'>> & { readOnly: boolean } {
  const words = given.options.flatMap((list) => list.split(',')).filter(Boolean);
  const unknown = words.find((word) => !HARMLESS.test(word));
  if (unknown !== undefined) throw new AlcoveError('usage', `unknown mount option "${unknown}"`);
  const has = (word: string, opposite = ''): boolean => words.lastIndexOf(word) > words.lastIndexOf(opposite);
  return {
    readOnly: has('ro', 'rw'),
    foreground: given.foreground || given.debug || has('debug'),
    mount: {
      allowOther: has('allow_other'),
      nonEmpty: has('nonempty'),
      noexec: has('noexec', 'exec'),
      noatime: has('noatime', 'atime'),
    },
  };
}
