// The worker of a Server resource. Its bundle is `links/server`: like a link, it is a worker that has no mount.
import { OperationHost } from '../app/runner/host.ts';
import type { ServerSpec } from '../base/generated/specs.ts';
import { formatSize } from '../base/quantities.ts';
import { tuneV8 } from '../base/v8-tuning.ts';
import { serveWorker } from '../workers/serve-worker.ts';
import { type Listener, startListeners } from './listeners.ts';

serveWorker<Record<string, never>, ServerSpec>(async ({ paths, owner, fixed }, log) => {
  tuneV8('server');
  const host = new OperationHost(paths, fixed);
  const listeners: Listener[] = await startListeners(host, { name: owner.name, spec: fixed, log });
  let finish: () => void;
  return {
    health() {
      const { bytes, isFull } = host.names.usage;
      const details = [...listeners.map((listener) => listener.detail()), `${formatSize(bytes)} of names in memory`];
      const tooMany = `not all names fit in ${fixed.memory} MiB, so searches are slower. Raise \`memory\`.`;
      return { detail: details.join('; '), warnings: isFull && fixed.memory > 0 ? [tooMany] : [] };
    },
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
