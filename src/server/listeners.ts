// The ways into a declared server. Each passes its requests to the one `OperationHost`.
import type { OperationHost } from '../app/runner/host.ts';
import type { ServerSpec } from '../base/generated/specs.ts';
import { labelOf } from '../base/resource-ref.ts';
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
  if (server.spec.listen !== undefined) listeners.push(await listenOnHttp(host, server, server.spec.listen));
  return listeners;
}

async function listenOnHttp(host: OperationHost, { name, spec }: DeclaredServer, listen: string): Promise<Listener> {
  // A server that only answers alcove-locate loads none of this.
  const { startHttp } = await import('./http/listen.ts');
  const { manifestsOfServer, noteAddress, originOf, tokenOf } = await import('../app/page/server-facts.ts');
  const { paths } = host;
  const label = labelOf({ kind: 'Server', name });
  const http = await startHttp(host, {
    listen,
    allowHosts: spec.allowHosts,
    token: tokenOf(paths, label),
    manifests: manifestsOfServer(paths, label),
    declaredAs: label,
  });
  noteAddress(paths, label, http.address);
  return {
    detail: () => `${spec.readOnly ? 'read-only ' : ''}web page at ${originOf(http.address)}`,
    close: () => http.close(),
  };
}
