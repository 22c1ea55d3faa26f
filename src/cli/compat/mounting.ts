import { mountForTool, type ToolMount, waitForUnmount } from '../../app/mounts/tool-mount.ts';
import { AlcoveError } from '../../base/error.ts';
import type { Context } from '../command.ts';
import { stopOnSignals } from '../watching/stop-on-signals.ts';

export interface MountOrder extends ToolMount {
  /** Return only when the mount has gone, and unmount on a signal. */
  foreground?: boolean;
  /** The tool's own flag for mounting on a folder that is not empty, if it has one. */
  nonEmptyFlag?: string;
}

/** Mounts for an older tool's command. */
export async function mountAs(order: MountOrder, context: Context): Promise<void> {
  // The handlers are set before the mount exists. Otherwise an early signal would leave it behind.
  const { signal: stop } = stopOnSignals(context, order.foreground ? ['SIGINT', 'SIGTERM', 'SIGHUP'] : []);
  const path = await mountForTool(order, context).catch((error: unknown) => {
    throw withToolRemedy(error, order.nonEmptyFlag);
  });
  if (!order.foreground) return;
  context.terminal.flush();
  await waitForUnmount(path, stop, context);
}

/** The usual remedy for a mount point that is not empty names a manifest's key, which these tools do not have. */
function withToolRemedy(error: unknown, nonEmptyFlag: string | undefined): unknown {
  if (!(error instanceof AlcoveError && error.remedy?.includes('nonEmpty'))) return error;
  const remedy = nonEmptyFlag ? `Choose an empty folder, or add ${nonEmptyFlag}.` : 'Choose an empty folder.';
  return new AlcoveError(error.code, error.message, { remedy });
}
