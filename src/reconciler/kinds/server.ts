import { parseListenAddress } from '../../base/listen-address.ts';
import type { ResourceOf } from '../../manifests/resource.ts';
import type { Kind } from '../kind.ts';
import { linkPart } from '../parts/link.ts';

export default {
  index: 'none',
  updated: 'never',
  references: [],
  mountPoint: () => undefined,
  mountOnce: false,
  add: { fieldFor: () => 'listen' },

  check({ name, spec: { listen } }, { resources }) {
    if (listen === undefined) return [];
    const address = parseListenAddress(listen);
    if (!address) {
      return [{ at: ['listen'], message: `"${listen}" is not HOST:PORT`, remedy: 'For example: 127.0.0.1:7878.' }];
    }
    // Port 0 takes a free one, so it clashes with nothing.
    const first = resources.find((other) => other.kind === 'Server' && other.spec.listen === listen);
    if (address.port === 0 || !first || first.name === name) return [];
    const message = `Server/${first.name} listens on ${listen} too`;
    return [{ at: ['listen'], message, remedy: 'Give each server its own port.' }];
  },

  expand: (server) => ({ parts: [linkPart(server, { program: 'links/server', fixed: server.spec, spec: {} })] }),
} satisfies Kind<ResourceOf<'Server'>>;
