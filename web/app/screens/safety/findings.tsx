// The two reports that read every catalog: what is on one disk only, and which folders are there twice.
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { FolderCoverageResult, FolderDupesResult, FolderSet } from '../../../../src/library/types/compare.ts';
import type { ShortFolder } from '../../../../src/library/types/copies.ts';
import { diskAddress } from '../../lib/addresses.ts';
import { counted, formatCount, sizeText } from '../../lib/format.ts';
import { useCall } from '../../lib/use-call.ts';
import { Section } from '../../parts/layout.tsx';
import { Badge, Loaded, Warnings } from '../../parts/states.tsx';
import { Name } from '../../parts/text.tsx';

const FIRST_SHOWN = 5;
const MOST_IN_SET = 10;
const WHEN_SLOW = 'Comparing every catalog. With millions of files, that takes up to a minute.';

function FolderLink({ index, path }: { index: string; path: string }): VNode {
  return (
    <a href={diskAddress({ kind: 'Catalog', name: index }, { path })}>
      <Name>{path === '' ? index : `${index}:${path}`}</Name>
    </a>
  );
}

/** The first few of some items, and a button for more. `unlisted` counts those that the server left out. */
function Few<Item>(props: { items: Item[]; unlisted?: number; children: (item: Item) => VNode }): VNode {
  const [count, setCount] = useState(FIRST_SHOWN);
  const rest = Math.max(0, props.items.length - count);
  return (
    <ul class="items">
      {props.items.slice(0, count).map(props.children)}
      {rest > 0 && (
        <li>
          <button class="button plain" onClick={() => setCount(count + 50)}>
            Show more ({formatCount(rest)})
          </button>
        </li>
      )}
      {rest === 0 && Boolean(props.unlisted) && (
        <li class="faint">And {counted(props.unlisted ?? 0, 'smaller folder')}.</li>
      )}
    </ul>
  );
}

export function ShortFolders(props: { folders: ShortFolder[]; wanted: number; more?: number }): VNode {
  const { folders, wanted, more } = props;
  return (
    <Few items={folders} unlisted={more}>
      {({ index, path, files, size, copies }) => (
        <li>
          <div class="grow">
            <FolderLink index={index} path={path} />
            <p class="faint">
              {counted(files, 'file')} · {sizeText(size)}
            </p>
          </div>
          <Badge tone={copies > 1 ? 'warn' : 'bad'}>
            {copies < wanted ? `${copies} of ${counted(wanted, 'copy', 'copies')}` : 'On the wrong disks'}
          </Badge>
        </li>
      )}
    </Few>
  );
}

export function SingleCopies(): VNode {
  const coverage = useCall('coverage', { folders: true });
  return (
    <Section title="On one disk only">
      <div class="card">
        <Loaded call={coverage} whenSlow={WHEN_SLOW}>
          {(result) => {
            const { folders, summary } = result as FolderCoverageResult;
            if (summary.tooFew === 0)
              return <p>Each of the {counted(summary.files, 'file')} is on two disks or more.</p>;
            const short = folders.map(({ index = '', tooFew, ...rest }) => ({ ...rest, index, files: tooFew }));
            return (
              <>
                <p>
                  <strong>{counted(summary.tooFew, 'file')}</strong> ({sizeText(summary.tooFewSize)}) of{' '}
                  {formatCount(summary.files)} would go with their disk.
                </p>
                <ShortFolders folders={short.sort((a, b) => b.size - a.size)} wanted={2} />
              </>
            );
          }}
        </Loaded>
        <Warnings lines={coverage.warnings} />
      </div>
    </Section>
  );
}

export function DuplicateFolders(): VNode {
  const dupes = useCall('dupes', { folders: true });
  return (
    <Section title="Duplicate folders">
      <div class="card">
        <Loaded call={dupes} whenSlow={WHEN_SLOW}>
          {(result) => {
            const { sets } = result as FolderDupesResult;
            if (sets.length === 0) return <p class="faint">No folder is a copy of another.</p>;
            return <Few items={sets}>{(set) => <DuplicateSet set={set} />}</Few>;
          }}
        </Loaded>
      </div>
    </Section>
  );
}

function DuplicateSet({ set: { relation, folders, size, fileCount, unconfirmed } }: { set: FolderSet }): VNode {
  const isOnOneDisk = folders.every(({ index }) => index === folders[0]?.index);
  return (
    <li class="wraps">
      <div class="grow">
        {folders.slice(0, MOST_IN_SET).map((folder, at) => (
          <p>
            {at > 0 && <span class="faint">{relation === 'equal' ? 'equals ' : 'lies within '}</span>}
            <FolderLink {...folder} />
          </p>
        ))}
        <p class="faint">
          {folders.length > MOST_IN_SET && `and ${formatCount(folders.length - MOST_IN_SET)} more · `}
          {counted(fileCount, 'file')} · {sizeText(size)}
          {unconfirmed && ' · by name and size only'}
        </p>
      </div>
      {isOnOneDisk && <Badge tone="warn">Same disk</Badge>}
    </li>
  );
}
