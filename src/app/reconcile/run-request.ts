import { labelOf } from '../../base/resource-ref.ts';
import { reconcile } from '../../reconciler/reconcile.ts';
import type { Listener, Report } from '../../reconciler/report.ts';
import type { Request } from '../../reconciler/requests.ts';
import type { OperationContext } from '../operation.ts';

/** Carries out a request for an operation: progress becomes events, and the operation's signal stops the work. */
export function runRequest(
  context: OperationContext,
  request: Request,
  listener: Pick<Listener, 'changed' | 'failed'> = {},
): Promise<Report> {
  return reconcile(context.paths, request, {
    ...listener,
    signal: context.signal,
    progress: (owner, progress) => context.emit({ type: 'progress', label: labelOf(owner), progress }),
  });
}
