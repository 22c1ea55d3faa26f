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

/** The mount options that are accepted. Those that `libfuseSettings` does not use make no difference to Alcove. */
const ACCEPTED =
  /^(ro|rw|allow_other|nonempty|(no)?(exec|atime|suid|dev)|relatime|a?sync|dirsync|debug|default_permissions|auto_unmount|use_ino|big_writes|direct_io|(kernel|auto)_cache|(fsname|subtype|max_\w+|\w+_timeout)=.*)$/;

export function libfuseSettings(
  given: OptionValues<typeof LIBFUSE_OPTIONS>,
): Required<Pick<MountOrder, 'mount' | 'foreground' | 'nonEmptyFlag'>> & { readOnly: boolean } {
  const words = given.options.flatMap((list) => list.split(',')).filter(Boolean);
  const unknown = words.find((word) => !ACCEPTED.test(word));
  if (unknown !== undefined) throw new AlcoveError('usage', `unknown mount option "${unknown}"`);
  // Of an option and its opposite, the later wins.
  const has = (word: string, opposite = ''): boolean => words.lastIndexOf(word) > words.lastIndexOf(opposite);
  return {
    readOnly: has('ro', 'rw'),
    foreground: given.foreground || given.debug || has('debug'),
    nonEmptyFlag: '-o nonempty',
    mount: {
      allowOther: has('allow_other'),
      nonEmpty: has('nonempty'),
      noexec: has('noexec', 'exec'),
      noatime: has('noatime', 'atime'),
    },
  };
}
