import { FolderOpen } from 'lucide-preact';
import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import type { Folder, FolderEntry } from '../../../../src/app/page/folder.ts';
import { labelOf, type ResourceRef } from '../../../../src/base/resource-ref.ts';
import { diskAddress, thumbnailAddress } from '../../lib/addresses.ts';
import { counted, dayText, formatCount, nameCollator, sizeText } from '../../lib/format.ts';
import { addressWith, navigate, route } from '../../lib/router.ts';
import { useCall } from '../../lib/use-call.ts';
import { FileIcon } from '../../parts/file-icon.tsx';
import { fileAddress } from '../../parts/file-sheet.tsx';
import { LongList } from '../../parts/long-list.tsx';
import { Badge, Empty, Loaded, Warnings } from '../../parts/states.tsx';
import { Name } from '../../parts/text.tsx';

type Comparison = (a: FolderEntry, b: FolderEntry) => number;

const byName: Comparison = (a, b) =>
  Number(b.type === 'dir') - Number(a.type === 'dir') || nameCollator.compare(a.name, b.name);

const ORDERS = new Map<string, { title: string; compare: Comparison }>([
  ['', { title: 'Name', compare: byName }],
  ['size', { title: 'Largest', compare: (a, b) => (b.size ?? b.files ?? 0) - (a.size ?? a.files ?? 0) }],
  ['time', { title: 'Newest', compare: (a, b) => (b.mtime ?? 0) - (a.mtime ?? 0) }],
]);

export function FolderView({ index, path }: { index: ResourceRef; path: string }): VNode {
  const folder = useCall('folder', { args: [labelOf(index), path] });
  return <Loaded call={folder}>{(result) => <Entries index={index} folder={result} />}</Loaded>;
}

function Entries({ index, folder }: { index: ResourceRef; folder: Folder }): VNode {
  const { sort = '' } = route.use().parameters;
  const entries = useMemo(() => folder.entries.toSorted(ORDERS.get(sort)?.compare ?? byName), [folder, sort]);
  // Counting copies reads every catalog, so the folder is shown first.
  const counts = useCall(
    'folderCopies',
    index.kind === 'Catalog' ? { args: [labelOf(index), folder.path] } : undefined,
  );
  const copies = useMemo(() => new Map(counts.result?.map((each) => [each.name, each.copies])), [counts.result]);
  if (entries.length === 0) {
    return (
      <Empty icon={FolderOpen} title="This folder is empty">
        <p>At least, it was at the last scan.</p>
      </Empty>
    );
  }
  const totals = [folder.files !== undefined && counted(folder.files, 'file'), sizeText(folder.size)].filter(Boolean);
  const orders = [...ORDERS].filter(([key]) => key !== 'time' || index.kind === 'Catalog');
  return (
    <>
      <div class="toolbar">
        <p class="faint grow">
          {totals.join(' · ')}
          {counts.isPending && ' · counting copies…'}
          {counts.error && ' · the copies could not be counted'}
        </p>
        <select
          aria-label="Order"
          value={sort}
          onChange={({ currentTarget }) => navigate(addressWith({ sort: currentTarget.value }))}
        >
          {orders.map(([key, { title }]) => (
            <option value={key}>{title}</option>
          ))}
        </select>
      </div>
      {folder.more && (
        <Warnings
          lines={[`Only the first ${formatCount(entries.length)} entries are listed. Search finds the others.`]}
        />
      )}
      <LongList label="Contents" items={entries} rowHeight={54}>
        {(entry) => <Row index={index} folder={folder.path} entry={entry} copies={copies.get(entry.name)} />}
      </LongList>
    </>
  );
}

function Row(props: { index: ResourceRef; folder: string; entry: FolderEntry; copies: number | undefined }): VNode {
  const { index, folder, entry, copies } = props;
  const { name, type, files, size, thumbnail: key } = entry;
  const path = folder === '' || folder === '/' ? folder + name : `${folder}/${name}`;
  const link =
    type === 'dir' || entry.archive
      ? { href: diskAddress(index, { path, sort: route.get().parameters.sort }) }
      : { href: fileAddress(index, path), 'data-how': 'overlay' };
  return (
    <a class="row entry" {...link}>
      <FileIcon name={name} type={type} picture={key && thumbnailAddress({ index: index.name, key })} />
      <span class="label grow">
        <span class="name">
          <Name>{name}</Name>
        </span>
        <span class="marks">
          {entry.rotted && <Badge tone="bad">Rotted</Badge>}
          {entry.unseen && <Badge tone="warn">Unseen</Badge>}
          {copies !== undefined && !entry.rotted && <Copies count={copies} isFolder={type === 'dir'} />}
          <span class="figure faint">{files === undefined ? dayText(entry.mtime) : counted(files, 'file')}</span>
          {size !== undefined && <span class="figure faint">{sizeText(size)}</span>}
        </span>
      </span>
    </a>
  );
}

/** For a folder, it is the count of its least safe file. */
function Copies({ count, isFolder }: { count: number; isFolder: boolean }): VNode {
  const tone = (['bad', 'warn'] as const)[count] ?? 'good';
  return (
    <span title={isFolder ? 'The fewest copies that any file in it has' : 'On how many disks it is'}>
      <Badge tone={tone}>{counted(count, 'copy', 'copies')}</Badge>
    </span>
  );
}
