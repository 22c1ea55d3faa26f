// One file, over any screen: what it looks like, what is known of it, and where its copies are.
import { Download, FolderOpen, Unplug } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { FileDetails } from '../../../src/app/page/file-details.ts';
import { nameOf, parentOf } from '../../../src/base/entry-path.ts';
import { labelOf, type ResourceRef } from '../../../src/base/resource-ref.ts';
import { contentAddress, diskAddress, thumbnailAddress } from '../lib/addresses.ts';
import { momentText, sentence, sizeText, takenText } from '../lib/format.ts';
import { addressWith, closeOverlay } from '../lib/router.ts';
import { useCall } from '../lib/use-call.ts';
import { FileIcon } from './file-icon.tsx';
import { Facts, Sheet } from './layout.tsx';
import { Preview } from './preview.tsx';
import { Badge, Failed, Loaded } from './states.tsx';
import { Message, Name } from './text.tsx';

const MOST_COPIES = 50;

/** The present screen, with this file open over it. */
export function fileAddress(index: ResourceRef, path: string): string {
  return addressWith({ file: `${labelOf(index)}:${path}` });
}

export function Connection({ connected }: { connected: boolean | undefined }): VNode {
  return connected ? <Badge tone="good">Connected</Badge> : <Badge tone="quiet">Away</Badge>;
}

/** `place` is `Kind/NAME:PATH`. */
export function FileSheet({ place }: { place: string }): VNode {
  const [, label = '', path = ''] = /^([^:]*):(.*)$/s.exec(place) ?? [];
  const details = useCall('fileDetails', { args: [label, path] });
  return (
    <Sheet title={nameOf(path) || label} close={() => closeOverlay('file')}>
      <Loaded call={details}>{(file) => <FileBody key={place} file={file} />}</Loaded>
    </Sheet>
  );
}

function FileBody({ file }: { file: FileDetails }): VNode {
  const { kind, path, name, type, thumbnail } = file;
  const index = { kind, name: file.index };
  const [isUnreadable, setUnreadable] = useState(false);
  const isWithinReach = file.connected && type === 'file' && !file.member;
  const picture = thumbnail && thumbnailAddress({ index: file.index, key: thumbnail });
  const tile = <FileIcon name={name} type={type} picture={picture} />;
  return (
    <>
      <div class="preview">
        {isWithinReach ? (
          <Preview
            name={name}
            address={contentAddress(index, path)}
            otherwise={tile}
            onUnreadable={() => setUnreadable(true)}
          />
        ) : (
          tile
        )}
      </div>
      {isUnreadable && (
        <Failed
          error={{
            message: 'the file could not be read',
            remedy: 'It may have moved since the last scan, or lie behind a link. A rescan brings the list up to date.',
          }}
        />
      )}
      {file.rotted && (
        <Failed
          error={{
            message: 'this copy has rotted',
            remedy: 'Use another copy, or repair the disk on the Safety screen.',
          }}
        />
      )}
      {!file.connected && (
        <div class="notice">
          <Unplug />
          <p>
            To open this copy, connect <Name class="strong">{file.index}</Name>.{' '}
            {file.location && (
              <>
                Kept in: <Name class="strong">{file.location}</Name>
              </>
            )}
          </p>
        </div>
      )}
      <div class="actions">
        {isWithinReach && !isUnreadable && (
          <a class="button primary" href={contentAddress(index, path, { download: '1' })} download>
            <Download /> Download
          </a>
        )}
        <a class="button" href={diskAddress(index, { path: parentOf(path) })}>
          <FolderOpen /> Show folder
        </a>
      </div>
      <Facts facts={factsOf(file)} />
      {kind === 'Catalog' && type === 'file' && <Copies file={file} />}
      <Facts facts={{ Hash: file.hash && <span class="hash">{file.hash}</span> }} />
    </>
  );
}

function factsOf(file: FileDetails): Record<string, string | undefined> {
  const { title, artist, album, genre, year, duration, taken, camera, width, height } = file.fields ?? {};
  const seconds = Math.round(duration ?? 0);
  return {
    Size: sizeText(file.size),
    Changed: momentText(file.mtime),
    Title: title,
    Artist: artist?.join(', '),
    Album: album,
    Genre: genre?.join(', '),
    Year: year?.toString(),
    Length: duration ? `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, '0')}` : undefined,
    Taken: takenText(taken),
    Camera: camera,
    Pixels: width && height ? `${width} × ${height}` : undefined,
    'Leads to': file.target,
    Path: file.kind === 'Catalog' ? `${file.index}:${file.path}` : file.path,
  };
}

function Copies({ file }: { file: FileDetails }): VNode {
  const where = useCall('where', { args: [`Catalog/${file.index}:${file.path}`] });
  const disks = useCall('disks', {}).result;
  return (
    <section>
      <h3>Other copies</h3>
      <Loaded call={where} whenSlow="Looking through every catalog. With millions of files, that takes a moment.">
        {({ copies }) => (
          <ul class="items">
            {copies.length === 0 && <li class="faint">No other sound copy is known.</li>}
            {copies.slice(0, MOST_COPIES).map(({ index, path, by }) => {
              const disk = disks?.find(({ kind, name }) => kind === 'Catalog' && name === index);
              return (
                <li>
                  <div class="grow">
                    <a href={fileAddress({ kind: 'Catalog', name: index }, path)} data-how="replace">
                      <Name>{`${index}:${path}`}</Name>
                    </a>
                    <p class="faint">
                      <Name>
                        {[disk?.location, by === 'hash' ? 'same contents' : 'same name and size']
                          .filter(Boolean)
                          .join(' · ')}
                      </Name>
                    </p>
                  </div>
                  {disk && <Connection connected={disk.connected} />}
                </li>
              );
            })}
            {copies.length > MOST_COPIES && <li class="faint">And {copies.length - MOST_COPIES} more.</li>}
          </ul>
        )}
      </Loaded>
      {where.warnings.map((warning) => (
        <p class="faint">
          <Message>{sentence(warning)}</Message>
        </p>
      ))}
    </section>
  );
}
