import { Database, HardDrive, MapPin, RefreshCw } from 'lucide-preact';
import type { VNode } from 'preact';
import type { Disk } from '../../../../src/app/page/disks.ts';
import { diskAddress } from '../../lib/addresses.ts';
import { agoText, counted, formatCount, sizeText } from '../../lib/format.ts';
import { useCall } from '../../lib/use-call.ts';
import { Connection } from '../../parts/file-sheet.tsx';
import { Facts, Heading, Section } from '../../parts/layout.tsx';
import { Badge, Loaded, Meter, Warnings } from '../../parts/states.tsx';
import { TaskButton } from '../../parts/task-tray.tsx';
import { Name } from '../../parts/text.tsx';
import { NothingIndexed } from '../search/welcome.tsx';

export const DISKS_POLL = { everyMs: 4000 };
const NEARLY_FULL = 0.9;

export function DisksScreen(): VNode {
  const disks = useCall('disks', {}, DISKS_POLL);
  const catalogs = disks.result?.filter(({ kind }) => kind === 'Catalog') ?? [];
  const databases = disks.result?.filter(({ kind }) => kind === 'Database') ?? [];
  const size = catalogs.reduce((sum, disk) => sum + (disk.size ?? 0), 0);
  const connected = catalogs.filter((disk) => disk.connected).length;
  const line = `${sizeText(size)} on ${counted(catalogs.length, 'disk')}, ${connected} connected`;
  return (
    <>
      <Heading title="Disks" line={catalogs.length > 0 && line}>
        {connected + databases.length > 0 && (
          <TaskButton operation="update" input={{}} icon={RefreshCw}>
            Rescan all
          </TaskButton>
        )}
      </Heading>
      <Warnings lines={disks.warnings} />
      <Loaded call={disks}>
        {(all) => (
          <>
            {all.length === 0 && <NothingIndexed />}
            {catalogs.length > 0 && <Cards disks={catalogs} />}
            {databases.length > 0 && (
              <Section title="Databases">
                <Cards disks={databases} />
              </Section>
            )}
          </>
        )}
      </Loaded>
    </>
  );
}

function Cards({ disks }: { disks: Disk[] }): VNode {
  return (
    <ul class="cards">
      {disks.map((disk) => (
        <DiskCard key={disk.name} disk={disk} />
      ))}
    </ul>
  );
}

function DiskCard({ disk }: { disk: Disk }): VNode {
  const { kind, name, connected, location, description, entries = 0, tags } = disk;
  const isCatalog = kind === 'Catalog';
  const facts = {
    Names: formatCount(entries),
    Scanned: agoText(disk.scanned),
    Verified: isCatalog && agoText(disk.lastVerified),
  };
  return (
    <li class="card disk-card">
      <div class="card-top">
        <span class={`emblem ${connected === false ? 'quiet' : ''}`}>{isCatalog ? <HardDrive /> : <Database />}</span>
        <div class="grow">
          <a class="card-link" href={diskAddress(disk)}>
            <Name>{name}</Name>
          </a>
          <p class="faint with-icon">
            {location && <MapPin aria-label="Kept in" role="img" aria-hidden={false} />}
            <Name>{location ?? (description || (isCatalog ? 'No place noted' : 'Names on this machine'))}</Name>
          </p>
        </div>
        {isCatalog && <Connection connected={connected} />}
      </div>
      {isCatalog && <Space disk={disk} />}
      <Facts facts={facts} />
      {isCatalog && (
        <div class="badges">
          <Health disk={disk} />
          {tags.map((tag) => (
            <Name class="tag">{tag}</Name>
          ))}
        </div>
      )}
    </li>
  );
}

function Space({ disk: { size, free, total } }: { disk: Disk }): VNode {
  const share = total && free !== undefined ? 1 - free / total : undefined;
  return (
    <div class="space">
      <p>
        <span>
          <strong>{sizeText(size ?? 0)}</strong> <span class="faint">of files</span>
        </span>
        {share !== undefined && (
          <span class="faint">
            {sizeText(free)} free of {sizeText(total)}
          </span>
        )}
      </p>
      {share !== undefined && (
        <Meter share={share} label="Space used" tone={share > NEARLY_FULL ? 'warn' : undefined} />
      )}
    </div>
  );
}

/** A disk that has never been read back is not called sound. */
export function Health({ disk: { rotted, unseen, hash, lastVerified, scanned } }: { disk: Disk }): VNode {
  if (rotted) return <Badge tone="bad">{counted(rotted, 'rotted file')}</Badge>;
  if (unseen) return <Badge tone="warn">{counted(unseen, 'folder')} unseen</Badge>;
  if (!scanned) return <Badge tone="warn">Not scanned</Badge>;
  if (!hash) return <Badge tone="quiet">No hashes</Badge>;
  return lastVerified ? <Badge tone="good">No rot found</Badge> : <Badge tone="quiet">Not checked for rot</Badge>;
}
