import type { OperationHost } from '../../app/runner/host.ts';
import type { Log } from '../../workers/serve-worker.ts';
import type { Listener } from '../listeners.ts';

export function listenPrivately(host: OperationHost, log: Log): Promise<Listener> {
  log(`serving ${host.paths.data}`);
  return Promise.resolve({ detail: () => (host.readOnly ? 'read-only' : 'running'), close: () => Promise.resolve() });
}
