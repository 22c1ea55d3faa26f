import { AlcoveError } from '../../base/error.ts';
import { resolvePath } from '../../base/paths.ts';
import { kindNamed } from '../../manifests/validate.ts';
import { kindOf } from '../../reconciler/desired/expand.ts';
import { kinds } from '../../reconciler/generated/kinds.ts';
import { publishedReport, type Report } from '../../reconciler/report.ts';
import { specFromArguments } from '../editing/spec-from-arguments.ts';
import { FLAG, inputSchema, TEXT_LIST } from '../input.ts';
import { defineOperation } from '../operation.ts';
import { mountOnce } from './one-off.ts';

/** The words that `mount` takes as its first argument. */
export const MOUNTABLE_KINDS = Object.entries(kinds)
  .filter(([, kind]) => kind.mountOnce !== false)
  .map(([name]) => name.toLowerCase());

/** Mounts something with no manifest. The arguments are a kind, what to show, and the mount point. */
export const mount = defineOperation({
  name: 'mount',
  access: 'write',
  input: inputSchema([2, Infinity], { readOnly: FLAG, set: TEXT_LIST }),
  run({ args: [word = '', ...args], readOnly = false, set = [] }, context): Promise<Report> {
    const absolute = (typed: string): string => resolvePath(typed, context.cwd, context.paths.home);
    const path = absolute(args.pop() ?? '');
    const named = kindNamed(word);
    const describeMount = kindOf({ kind: named }).mountOnce;
    if (!describeMount) {
      throw new AlcoveError('usage', `a ${named} can't be mounted this way`, {
        remedy: `The kinds are ${MOUNTABLE_KINDS.join(', ')}.`,
      });
    }
    const oneOff = describeMount({ args, path, readOnly });
    const spec = specFromArguments(oneOff.kind, oneOff.args, [`mount=${path}`, ...oneOff.settings, ...set], absolute);
    return mountOnce(context, oneOff.kind, spec, path);
  },
  publish: publishedReport,
});
