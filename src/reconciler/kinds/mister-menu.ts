import type { ResourceOf } from '../../manifests/resource.ts';
import { onBoard } from '../../mister/games-folders.ts';
import type { Kind, SpecFault } from '../kind.ts';
import { mountPart } from '../parts/mount.ts';

const DEFAULT_MOUNT = '/media/fat/_Alcove';

export default {
  index: 'none',
  updated: 'never',
  references: [],
  mountPoint: ({ spec }) => spec.mount?.path ?? DEFAULT_MOUNT,
  mountOnce: false,
  add: { fieldFor: () => 'mount' },

  check({ spec }): SpecFault[] {
    if (!/\.zip/i.test(spec.mount?.path ?? '')) return [];
    return [{ at: ['mount'], message: 'the MiSTer takes a path with ".zip" in it for an archive' }];
  },

  expand(resource, { paths }) {
    const declared = resource.spec.mount?.path ?? DEFAULT_MOUNT;
    const mount = { ...resource.spec.mount, path: onBoard(declared, paths.misterRoot) };
    // Where there is no card or no such disk, its folder must not be made.
    const disk = /^\/media\/(fat|usb\d)(?=\/)/.exec(declared)?.[0];
    const within = disk && onBoard(disk, paths.misterRoot);
    const view = { program: 'mounts/mister-menu', spec: {}, readOnly: true } as const;
    // The folder is kept, so that a boot costs the card no write.
    return { parts: [mountPart(resource, mount, view, { keepFolder: true, within })] };
  },
} satisfies Kind<ResourceOf<'MisterMenu'>>;
