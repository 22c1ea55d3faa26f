import type { Problem } from '../../base/error.ts';
import { readStatus, type ResourceStatus } from '../../reconciler/status.ts';
import { readSources, type SourceStatus } from '../../reconciler/watch/source-status.ts';
import { inputSchema } from '../input.ts';
import { defineOperation } from '../operation.ts';

export type { State } from '../../reconciler/part.ts';
export type { ResourceStatus, SourceStatus };

export interface StatusResult {
  resources: ResourceStatus[];
  sources: SourceStatus[];
}

/** Reports the state of the named resources, or of all. An index that can't be read is a `problem` event. */
export const status = defineOperation({
  name: 'status',
  access: 'read',
  input: inputSchema([0, Infinity], {}),
  async run({ args }, { paths, signal, emit }): Promise<StatusResult> {
    const onProblem = (problem: Problem): void => emit({ type: 'problem', problem });
    const resources = await readStatus(paths, args, onProblem, signal);
    return { resources, sources: readSources(paths) };
  },
  publish: (result) => result,
});

/** Whether a resource has failed, or its files are not known to be sound and safe. A disk in a drawer needs no attention. */
export function needsAttention({ state, rotted, unreadable, unseen, policy }: ResourceStatus): boolean {
  return (
    state === 'failed' || Boolean(rotted ?? unreadable ?? unseen) || (state === 'waiting' && policy?.met === false)
  );
}
