// One disk or database: its folders, their treemap and their history, all from the catalog alone.
import { ChevronRight, RefreshCw, Search, ShieldCheck } from 'lucide-preact';
import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { labelOf, type ResourceRef, sameResource } from '../../../../src/base/resource-ref.ts';
import { addressOf, diskAddress } from '../../lib/addresses.ts';
import { agoText } from '../../lib/format.ts';
import { addressWith, route } from '../../lib/router.ts';
import { useCall } from '../../lib/use-call.ts';
import { Connection } from '../../parts/file-sheet.tsx';
import { Heading } from '../../parts/layout.tsx';
import { TaskButton } from '../../parts/task-tray.tsx';
import { Name } from '../../parts/text.tsx';
import { DISKS_POLL, Health } from './disks.tsx';
import { FolderView } from './folder.tsx';
import { History } from './history.tsx';

export function DiskScreen({ index }: { index: ResourceRef }): VNode {
  const { path = '', tab = '' } = route.use().parameters;
  const disk = useCall('disks', {}, DISKS_POLL).result?.find((each) => sameResource(each, index));
  const label = labelOf(index);
  const isCatalog = index.kind === 'Catalog';
  const tabs = { '': 'Files', treemap: 'Treemap', ...(isCatalog && { history: 'History' }) };
  const line = disk && (
    <>
      {isCatalog && <Connection connected={disk.connected} />}
      {isCatalog && <Health disk={disk} />}
      <Name>
        {[disk.location, disk.scanned && `scanned ${agoText(disk.scanned).toLowerCase()}`].filter(Boolean).join(' · ')}
      </Name>
    </>
  );
  return (
    <>
      <Heading title={index.name} line={line ?? '\u00a0'}>
        <a
          class="button"
          href={addressOf('/', { q: /\s/.test(index.name) ? `in:"${index.name}" ` : `in:${index.name} ` })}
        >
          <Search /> Search
        </a>
        {disk && disk.connected !== false && (
          <TaskButton operation="update" input={{ args: [label] }} icon={RefreshCw}>
            Rescan
          </TaskButton>
        )}
        {disk?.connected && (
          <TaskButton operation="verify" input={{ args: [label] }} icon={ShieldCheck}>
            Verify
          </TaskButton>
        )}
      </Heading>
      <nav class="tabs" aria-label="Views">
        {Object.entries(tabs).map(([each, title]) => (
          <a
            key={each}
            href={addressWith({ tab: each, back: undefined })}
            aria-current={each === tab ? 'page' : undefined}
          >
            {title}
          </a>
        ))}
      </nav>
      {path !== '' && <Trail index={index} path={path} tab={tab} />}
      {tab === 'history' && <History index={index} path={path} />}
      {tab === 'treemap' && <Treemap key={path} address={addressOf('/api/v1/treemap', { index: label, path })} />}
      {tab === '' && <FolderView key={path} index={index} path={path} />}
    </>
  );
}

/** The frame has a sandbox of its own, which its response sets. */
function Treemap({ address }: { address: string }): VNode {
  return <iframe class="treemap" title="Treemap" src={address} />;
}

function Trail({ index, path, tab }: { index: ResourceRef; path: string; tab: string }): VNode {
  const trail = useRef<HTMLElement>(null);
  useLayoutEffect(() => trail.current?.scrollTo(trail.current.scrollWidth, 0), [path]);
  const names = path.split('/');
  const steps = names.flatMap((name, at) => (name === '' ? [] : { name, path: names.slice(0, at + 1).join('/') }));
  return (
    <nav ref={trail} class="trail" aria-label="Folders above">
      {[{ name: index.name, path: '' }, ...steps].map((step, at) => (
        <>
          {at > 0 && <ChevronRight />}
          <a
            href={diskAddress(index, { path: step.path, tab })}
            aria-current={at === steps.length ? 'location' : undefined}
          >
            <Name>{step.name}</Name>
          </a>
        </>
      ))}
    </nav>
  );
}
