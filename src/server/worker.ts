// The worker of a Server resource. Its bundle is `links/server`: like a link, it is a worker that has no mount.
import { OperationHost } from '../app/runner/host.ts';
import type { ServerSpec } from '../base/generated/specs.ts';
import { serveWorker } from '../workers/serve-worker.ts';
import { type Listener, startListeners } from './listeners.ts';

serveWorker<Record<string, never>, ServerSpec>(async ({ paths, owner, fixed }, log) => {
  const host = new OperationHost(paths, fixed);
  const listeners: Listener[] = await startListeners(host, { name: owner.name, spec: fixed, log });
  let finish: () => void;
  return {
    health: () => ({ detail: listeners.map((listener) => listener.detail()).join('; '), warnings: [] }),
    // All of a server's settings are fixed.
    reload: () => Promise.resolve(),
    async stop() {
      await Promise.all(listeners.map((listener) => listener.close()));
      await host.close();
      finish();
    },
    finished: new Promise((resolve) => (finish = resolve)),
  };
});
