import { groupBy } from '../../base/group-by.ts';
import type { ResourceOf } from '../../manifests/resource.ts';
import type { LinkSettings } from '../../serial/link.ts';
import { perResourceList } from '../desired/lookups.ts';
import type { Kind } from '../kind.ts';
import { linkPart } from '../parts/link.ts';

type SerialLink = ResourceOf<'SerialLink'>;

const DEFAULT_DEVICE = { peek: '/dev/peek-screen', tty2oled: '/dev/ttyUSB0' };

function settingsOf({ spec: { device, baud, protocol } }: SerialLink): LinkSettings {
  if (device !== undefined) return { device, baud, protocol };
  return { device: DEFAULT_DEVICE[protocol], baud, protocol, findsPort: true };
}

const linksByDevice = perResourceList(({ resources }) => {
  const links = resources.filter((resource) => resource.kind === 'SerialLink');
  return groupBy(links, (link) => settingsOf(link).device);
});

export default {
  index: 'none',
  updated: 'never',
  references: [],
  mountPoint: () => undefined,
  mountOnce: false,
  add: { fieldFor: () => 'device' },

  check(link, declaredResources) {
    const { device } = settingsOf(link);
    const first = linksByDevice(declaredResources).get(device)?.[0];
    if (!first || first.name === link.name) return [];
    return [
      {
        at: ['device'],
        message: `SerialLink/${first.name} uses ${device} too`,
        remedy: 'Give each link its own device.',
      },
    ];
  },
  expand: (link) => ({ parts: [linkPart(link, { program: 'links/serial', fixed: settingsOf(link), spec: {} })] }),
} satisfies Kind<SerialLink>;
