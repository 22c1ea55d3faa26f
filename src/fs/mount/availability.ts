import fs from 'node:fs';
import { causeOf, codeOf, type Problem } from '../../base/error.ts';
import { nativeAddon } from '../native.ts';
import { findProgram } from '../programs.ts';
import { loadAddon } from './stock/addon.ts';

const code = 'no-fuse';

/** What keeps this user from mounting on this machine. Empty if nothing does. */
export function fuseProblems({ allowOther = false }: { allowOther?: boolean } = {}): Problem[] {
  const isRoot = process.geteuid!() === 0;
  const problems = [deviceProblem(), addonProblem()];
  if (!isRoot) problems.push(fusermountProblem(), allowOther ? allowOtherProblem() : undefined);
  return problems.filter((problem) => problem !== undefined);
}

/** Which back end serves mounts, for `doctor`. Undefined if none loads. */
export function backendInUse(): { detail: string; remedy?: string } | undefined {
  if (addonProblem()) return undefined;
  if (nativeAddon()) return { detail: 'the direct back end: exact times, locks, extended attributes, full speed' };
  return {
    detail:
      'the fuse-native back end: mounts are slower, show times in milliseconds and from 1970 only, ' +
      'and pass on no locks or extended attributes',
    remedy:
      process.env.ALCOVE_FUSE_ADDON === 'stock'
        ? 'Unset ALCOVE_FUSE_ADDON.'
        : "Install a C compiler (`sudo apt install gcc libc6-dev`) and Node's headers, then build Alcove again.",
  };
}

function deviceProblem(): Problem | undefined {
  try {
    fs.closeSync(fs.openSync('/dev/fuse', 'r+'));
    return undefined;
  } catch (error) {
    const inContainer = 'Start a container with `--device /dev/fuse --cap-add SYS_ADMIN`.';
    if (codeOf(error) === 'EACCES') {
      return {
        code,
        message: '/dev/fuse is closed to this user',
        remedy: 'Run `sudo chmod 666 /dev/fuse`, its usual mode.',
      };
    }
    return {
      code,
      message: `/dev/fuse can't be opened: ${causeOf(error)}`,
      remedy: `Run \`sudo modprobe fuse\`. ${inContainer}`,
    };
  }
}

function addonProblem(): Problem | undefined {
  if (nativeAddon()) return undefined;
  try {
    loadAddon();
    return undefined;
  } catch (error) {
    const cause = causeOf(error).split('\n')[0]!;
    if (cause.includes('libfuse')) {
      const remedy = 'Run `sudo apt install libfuse2` (`libfuse2t64` from Debian 13 and Ubuntu 24.04 on).';
      return { code, message: 'libfuse 2 is not installed', remedy };
    }
    const remedy =
      "Install a C compiler (`sudo apt install gcc libc6-dev`) and Node's headers, then build Alcove again.";
    return { code, message: `the fuse-native addon does not load: ${cause}`, remedy };
  }
}

function fusermountProblem(): Problem | undefined {
  // libfuse 2 knows the program only by its older name.
  if (findProgram('fusermount') || (nativeAddon() && findProgram('fusermount3'))) return undefined;
  return { code, message: 'fusermount is not installed', remedy: 'Run `sudo apt install fuse3`.' };
}

function allowOtherProblem(): Problem | undefined {
  try {
    if (/^\s*user_allow_other\s*(#.*)?$/m.test(fs.readFileSync('/etc/fuse.conf', 'latin1'))) return undefined;
  } catch (error) {
    // fusermount can read what we can't, and will say so itself.
    if (codeOf(error) === 'EACCES') return undefined;
  }
  return {
    code,
    message: 'allowOther is not permitted to ordinary users here',
    remedy: 'Add the line `user_allow_other` to /etc/fuse.conf.',
  };
}
