import { servePeek } from '../../app/watch/peek-service.ts';
import type { Context } from '../command.ts';
import { stopOnSignals } from '../watching/stop-on-signals.ts';
import { watchLog } from '../watching/watch-log.ts';

/** `peek service`. It has a file of its own so that `peek db` does not load the reconciler. */
export function serve(device: string | undefined, context: Context): Promise<void> {
  return servePeek(device, stopOnSignals(context, ['SIGINT', 'SIGTERM', 'SIGHUP']), watchLog(context.terminal));
}
