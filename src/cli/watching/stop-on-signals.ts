import type { Context } from '../command.ts';

/** A context whose work is stopped by any of these signals. A second signal of the same sort ends the process at once. */
export function stopOnSignals(context: Context, signals: NodeJS.Signals[]): Context {
  const stop = new AbortController();
  for (const signal of signals) process.once(signal, () => stop.abort());
  return { ...context, signal: stop.signal };
}
