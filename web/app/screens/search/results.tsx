import type { VNode } from 'preact';
import type { Place, SearchResult } from '../../../../src/app/page/search.ts';
import { parentOf } from '../../../../src/base/entry-path.ts';
import { mediaTypeOf } from '../../../../src/server/http/media-types.ts';
import { contentAddress, diskAddress, thumbnailAddress } from '../../lib/addresses.ts';
import { dayText, sizeText } from '../../lib/format.ts';
import { isNarrow } from '../../lib/narrow.ts';
import { FileIcon } from '../../parts/file-icon.tsx';
import { fileAddress } from '../../parts/file-sheet.tsx';
import { LongList } from '../../parts/long-list.tsx';
import { Marked, Name } from '../../parts/text.tsx';

/** In the grid, a picture with no thumbnail stands for itself, unless it is known to be larger than this. */
const LARGEST_STAND_IN = 8 * 1024 * 1024;

interface ResultsProps {
  results: SearchResult[];
  words: string[];
  isGrid: boolean;
  onEnd?: () => void;
}

export function Results({ results, words, isGrid, onEnd }: ResultsProps): VNode {
  const shape = isGrid ? { rowHeight: 50, cellWidth: 160 } : { rowHeight: 76 };
  const Item = isGrid ? Cell : Row;
  return (
    <LongList label="Results" items={results} onEnd={onEnd} {...shape}>
      {(result) => <Item result={result} words={words} />}
    </LongList>
  );
}

function isWithinReach({ connected, member, rotted }: Place): boolean {
  return connected && !member && !rotted;
}

/** The copy that a click opens. A catalog that has its thumbnail is likely to have its tags too. */
function bestPlace(result: SearchResult): Place {
  const hasThumbnail = ({ index }: Place): number => Number(index === result.thumbnail?.index);
  const places = result.places.toSorted((a, b) => hasThumbnail(b) - hasThumbnail(a));
  return places.find(isWithinReach) ?? places.find(({ rotted }) => !rotted) ?? (places[0] as Place);
}

function linkTo(result: SearchResult): { href: string; 'data-how'?: string } {
  const { kind, index: name, path } = bestPlace(result);
  if (result.type === 'dir') return { href: diskAddress({ kind, name }, { path }) };
  return { href: fileAddress({ kind, name }, path), 'data-how': 'overlay' };
}

function Row({ result, words }: { result: SearchResult; words: string[] }): VNode {
  const { name, type, size, mtime, thumbnail } = result;
  return (
    <a class="row result" {...linkTo(result)}>
      <FileIcon name={name} type={type} picture={thumbnail && thumbnailAddress(thumbnail)} />
      <span class="grow">
        <span class="name">
          <Marked words={words}>{name}</Marked>
        </span>
        <span class="folder faint">
          <Marked words={words}>{parentOf(bestPlace(result).path) || '/'}</Marked>
        </span>
        <Disks places={result.places} most={isNarrow.use() ? 3 : 4} />
      </span>
      <span class="figure faint wide-only">{dayText(mtime)}</span>
      <span class="figure faint">{sizeText(size)}</span>
    </a>
  );
}

function Cell({ result, words }: { result: SearchResult; words: string[] }): VNode {
  const { name, type, size = 0, thumbnail } = result;
  const place = bestPlace(result);
  const canStandIn =
    type === 'file' && isWithinReach(place) && size <= LARGEST_STAND_IN && mediaTypeOf(name)?.startsWith('image/');
  const original = canStandIn ? contentAddress({ kind: place.kind, name: place.index }, place.path) : undefined;
  return (
    <a class="cell" {...linkTo(result)}>
      <FileIcon name={name} type={type} picture={thumbnail ? thumbnailAddress(thumbnail) : original} />
      <span class="name">
        <Marked words={words}>{name}</Marked>
      </span>
      <Disks places={result.places} most={2} />
    </a>
  );
}

/** Each disk once, with where it is kept. Those that are connected come first. */
function Disks({ places, most }: { places: Place[]; most: number }): VNode {
  const disks = places
    .filter((place, at) => places.findIndex(({ index }) => index === place.index) === at)
    .sort((a, b) => Number(b.connected) - Number(a.connected));
  return (
    <span class="places">
      {disks.slice(0, most).map(({ index, connected, location, rotted }) => (
        <span key={index} class={`place ${connected ? 'connected' : 'away'} ${rotted ? 'rotted' : ''}`}>
          <Name class="disk">{index}</Name>
          <span class="unseen">{connected ? ' connected ' : ' away '}</span>
          {rotted && <span>rotted</span>}
          {location && <Name class="kept">{location}</Name>}
        </span>
      ))}
      {disks.length > most && <span class="faint">+{disks.length - most}</span>}
    </span>
  );
}
