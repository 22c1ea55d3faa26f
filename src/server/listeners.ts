// The ways into a declared server. Each passes its requests to the one `OperationHost`.
import type { OperationHost } from '../app/runner/host.ts';
import type { ServerSpec } from '../base/generated/specs.ts';
import type { Log } from '../workers/serve-worker.ts';
import { listenPrivately } from './socket/listen.ts';

export interface Listener {
  /** A few words for `alcove status`. They are logged too, so they hold no secret. */
  detail(): string;
  /** Stops listening, and aborts the requests that are under way. */
  close(): Promise<void>;
}

export interface DeclaredServer {
  name: string;
  spec: ServerSpec;
  log: Log;
}

export async function startListeners(host: OperationHost, server: DeclaredServer): Promise<Listener[]> {
  const listeners: Listener[] = [];
  listeners.push(await listenPrivately(host, server.log));
  return listeners;
}
