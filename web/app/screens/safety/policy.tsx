import { CopyPlus, HardDrive, ShieldAlert, ShieldCheck } from 'lucide-preact';
import type { VNode } from 'preact';
import type { ResourceStatus } from '../../../../src/app/reconcile/status.ts';
import type { DiskStep } from '../../../../src/library/types/copies.ts';
import { resourceAddress } from '../../lib/addresses.ts';
import { counted, formatCount, sizeText } from '../../lib/format.ts';
import { Connection } from '../../parts/file-sheet.tsx';
import { Badge, Meter, Warnings } from '../../parts/states.tsx';
import { TaskButton } from '../../parts/task-tray.tsx';
import { Message, Name } from '../../parts/text.tsx';
import { StateBadge } from '../resources/resources.tsx';
import { ShortFolders } from './findings.tsx';

const PURPOSES: Record<DiskStep['action'], string> = {
  fill: 'to receive',
  read: 'to read',
  verify: 'to verify',
  update: 'to rescan',
  repair: 'to repair',
};

export function PolicyCard({ status }: { status: ResourceStatus }): VNode {
  const { policy, name, detail } = status;
  const safe = policy ? policy.files - policy.short.files : 0;
  const canFill = policy?.next.some(({ action, connected }) => action === 'fill' && connected);
  // The status has a warning for each of the first folders, which the card lists anyway.
  const isAboutFolder = (line: string): boolean =>
    policy?.folders.some(({ index, path }) => line.startsWith(path === '' ? `${index}: ` : `${index}:${path}: `)) ??
    false;
  return (
    <section class="card policy" aria-label={`Policy ${name}`}>
      <div class="card-top">
        <span class={`emblem ${policy?.met ? 'good' : 'warn'}`}>{policy?.met ? <ShieldCheck /> : <ShieldAlert />}</span>
        <div class="grow">
          <h2>
            <a href={resourceAddress(status)}>
              <Name>{name}</Name>
            </a>
          </h2>
          <p class="faint">
            {policy ? (
              `${counted(policy.files, 'file')} (${sizeText(policy.size)}), wanted on ${counted(policy.copies, 'disk')}`
            ) : (
              <Message>{detail}</Message>
            )}
          </p>
        </div>
        {policy ? (
          <Badge tone={policy.met ? 'good' : 'warn'}>{policy.met ? 'Met' : 'Falls short'}</Badge>
        ) : (
          <StateBadge state={status.state} />
        )}
      </div>
      {policy && !policy.met && (
        <>
          <div class="space">
            <p>
              <span>
                <strong>{counted(policy.short.files, 'file')}</strong>{' '}
                <span class="faint">at risk ({sizeText(policy.short.size)})</span>
              </span>
              <span class="faint">{formatCount(safe)} safe</span>
            </p>
            <Meter share={safe / (policy.files || 1)} label="Files that meet the policy" tone="good" />
          </div>
          <div class="halves">
            <div>
              <h3>What to do</h3>
              <ul class="items">
                {policy.next.map((step) => (
                  <Step step={step} />
                ))}
                {policy.next.length === 0 && (
                  <li>
                    <p>
                      <Message>{detail}</Message>
                    </p>
                  </li>
                )}
              </ul>
              {canFill && (
                <TaskButton operation="backup" input={{ args: [name] }} icon={CopyPlus} primary>
                  Back up
                </TaskButton>
              )}
            </div>
            <div>
              <h3>Too few copies</h3>
              <ShortFolders folders={policy.folders} wanted={policy.copies} more={policy.moreFolders} />
            </div>
          </div>
        </>
      )}
      <Warnings lines={status.warnings?.filter((line) => !isAboutFolder(line))} />
    </section>
  );
}

function Step({ step: { name, action, connected, location, free, files, size } }: { step: DiskStep }): VNode {
  const room = action === 'fill' && free !== undefined && `${sizeText(free)} free`;
  const work =
    files > 0 ? `${PURPOSES[action]} ${counted(files, 'file')} (${sizeText(size)})` : `${PURPOSES[action]} it`;
  return (
    <li>
      <HardDrive />
      <div class="grow">
        <p>
          {connected ? 'Use' : 'Fetch'} <Name class="strong">{name}</Name> {work}
        </p>
        <p class="faint">
          <Name>{[location, room].filter(Boolean).join(' · ')}</Name>
        </p>
      </div>
      <Connection connected={connected} />
    </li>
  );
}
