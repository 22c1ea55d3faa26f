import { FolderOpen } from 'lucide-preact';
import type { VNode } from 'preact';
import type { ResourceDetails } from '../../../../src/app/page/resource.ts';
import { printable } from '../../../../src/base/quoting.ts';
import { labelOf, type ResourceRef, sameResource } from '../../../../src/base/resource-ref.ts';
import { diskAddress } from '../../lib/addresses.ts';
import { formatCount } from '../../lib/format.ts';
import { useCall } from '../../lib/use-call.ts';
import { Facts, Heading, Section } from '../../parts/layout.tsx';
import { Loaded, Warnings } from '../../parts/states.tsx';
import { Message, Name } from '../../parts/text.tsx';
import { StateBadge, STATUS_POLL } from './resources.tsx';

export function ResourceScreen({ resource }: { resource: ResourceRef }): VNode {
  const input = { args: [labelOf(resource)] };
  const status = useCall('status', input, STATUS_POLL);
  const current = status.result?.resources.find((each) => sameResource(each, resource));
  // An orphan has no manifest and no log.
  const details = useCall('resource', current && current.state !== 'orphaned' ? input : undefined, STATUS_POLL);
  const line = (
    <>
      {current && <StateBadge state={current.state} />} <Name>{resource.kind}</Name>
    </>
  );
  return (
    <>
      <Heading title={resource.name} line={line}>
        {(resource.kind === 'Catalog' || resource.kind === 'Database') && (
          <a class="button" href={diskAddress(resource)}>
            <FolderOpen /> Browse
          </a>
        )}
      </Heading>
      <Loaded call={status}>
        {() =>
          current && (
            <>
              <div class="card">
                <p>
                  <Message>{current.detail}</Message>
                </p>
                <Facts
                  facts={{
                    Description: details.result?.description,
                    'Mount point': current.mount,
                    Entries: current.entries && formatCount(current.entries),
                    Process: current.pid,
                  }}
                />
              </div>
              <Warnings lines={current.warnings} />
              {current.state !== 'orphaned' && <Loaded call={details}>{(result) => <Texts details={result} />}</Loaded>}
            </>
          )
        }
      </Loaded>
    </>
  );
}

function Texts({ details: { file, manifest, log } }: { details: ResourceDetails }): VNode {
  return (
    <>
      <Section
        title="Manifest"
        actions={<Name class="faint">{file ?? 'As it was applied; no file declares it now'}</Name>}
      >
        <pre class="card" tabIndex={0}>
          {manifest.trimEnd().split(/\r?\n/).map(printable).join('\n')}
        </pre>
      </Section>
      <Section title="Log" actions={log.length > 1 && <span class="faint">The newest is first</span>}>
        {log.length === 0 ? (
          <p class="card faint">Nothing has been logged since the machine started.</p>
        ) : (
          <pre class="card log" tabIndex={0}>
            {log.toReversed().map(printable).join('\n')}
          </pre>
        )}
      </Section>
    </>
  );
}
