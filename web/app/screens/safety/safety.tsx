import { CopyPlus, RefreshCw, ShieldCheck, Wrench } from 'lucide-preact';
import type { VNode } from 'preact';
import type { Disk } from '../../../../src/app/page/disks.ts';
import { labelOf } from '../../../../src/base/resource-ref.ts';
import { diskAddress } from '../../lib/addresses.ts';
import { agoText } from '../../lib/format.ts';
import { useCall } from '../../lib/use-call.ts';
import { Connection } from '../../parts/file-sheet.tsx';
import { Heading, Section } from '../../parts/layout.tsx';
import { Empty, Loaded } from '../../parts/states.tsx';
import { TaskButton } from '../../parts/task-tray.tsx';
import { Name } from '../../parts/text.tsx';
import { DISKS_POLL, Health } from '../disks/disks.tsx';
import { DuplicateFolders, SingleCopies } from './findings.tsx';
import { PolicyCard } from './policy.tsx';

export function SafetyScreen(): VNode {
  const disks = useCall('disks', {}, DISKS_POLL);
  return (
    <>
      <Heading title="Safety" line="What would be lost if a disk died today" />
      <Loaded call={disks}>
        {(indexes) => {
          const catalogs = indexes.filter(({ kind, scanned }) => kind === 'Catalog' && scanned);
          if (catalogs.length === 0) return <NoCatalogs />;
          return (
            <>
              <Policies />
              <Checks disks={catalogs} />
              <DuplicateFolders />
            </>
          );
        }}
      </Loaded>
    </>
  );
}

function NoCatalogs(): VNode {
  return (
    <Empty icon={ShieldCheck} title="There is no catalog yet">
      <p>Copies are counted from the catalogs of your disks. Make one for each disk, with hashes:</p>
      <p class="commands">
        <code>alcove add catalog blue /media/blue --hash sha256</code>
      </p>
    </Empty>
  );
}

function Policies(): VNode {
  const status = useCall('status', {}, DISKS_POLL);
  return (
    <Loaded call={status} whenSlow="Counting the copies. With millions of files, that takes a moment.">
      {({ resources }) => {
        const policies = resources.filter(({ kind }) => kind === 'CopyPolicy');
        if (policies.length > 0) return policies.map((policy) => <PolicyCard key={policy.name} status={policy} />);
        return (
          <>
            <div class="notice">
              <CopyPlus />
              <p>
                Declare a <code>CopyPolicy</code> to say how many copies your files need. This screen then says which
                disk to fetch, and makes the copies.
              </p>
            </div>
            <SingleCopies />
          </>
        );
      }}
    </Loaded>
  );
}

/** Disks with rot come first, and then those that have gone longest without being read back. */
function Checks({ disks }: { disks: Disk[] }): VNode {
  const byNeed = (a: Disk, b: Disk): number =>
    (b.rotted ?? 0) - (a.rotted ?? 0) || (a.lastVerified ?? '').localeCompare(b.lastVerified ?? '');
  return (
    <Section title="Checks">
      <ul class="items card flush">
        {disks.toSorted(byNeed).map((disk) => {
          const input = { args: [labelOf(disk)] };
          const verified = disk.lastVerified
            ? `Verified ${agoText(disk.lastVerified).toLowerCase()}`
            : 'Never verified';
          return (
            <li key={disk.name} class="wraps">
              <div class="grow">
                <p class="badges">
                  <a class="strong" href={diskAddress(disk)}>
                    <Name>{disk.name}</Name>
                  </a>
                  <Health disk={disk} />
                </p>
                <p class="faint">
                  <Name>{[verified, !disk.connected && disk.location].filter(Boolean).join(' · ')}</Name>
                </p>
              </div>
              {disk.connected ? (
                <div class="actions">
                  {disk.rotted && (
                    <TaskButton operation="repair" input={input} icon={Wrench} primary>
                      Repair
                    </TaskButton>
                  )}
                  <TaskButton operation="update" input={input} icon={RefreshCw}>
                    Rescan
                  </TaskButton>
                  <TaskButton operation="verify" input={input} icon={ShieldCheck}>
                    Verify
                  </TaskButton>
                </div>
              ) : (
                <Connection connected={false} />
              )}
            </li>
          );
        })}
      </ul>
    </Section>
  );
}
