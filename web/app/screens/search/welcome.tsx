import { FolderSearch } from 'lucide-preact';
import type { VNode } from 'preact';
import { addressOf } from '../../lib/addresses.ts';
import { counted } from '../../lib/format.ts';
import { useCall } from '../../lib/use-call.ts';
import { Empty, Loaded } from '../../parts/states.tsx';

const EXAMPLES = [
  ['type:img taken:2019-07', 'Photos from one month'],
  ['artist:"miles davis"', 'Music by its tags'],
  ['type:file sort:size-', 'The largest files of all'],
  ['*.pdf -invoice', 'An ending, without a word'],
];

/** What an empty search box has below it. */
export function Welcome(): VNode {
  return (
    <Loaded call={useCall('disks', {})}>
      {(indexes) => {
        if (indexes.length === 0) return <NothingIndexed />;
        const names = indexes.reduce((sum, { entries = 0 }) => sum + entries, 0);
        const disks = indexes.filter(({ kind }) => kind === 'Catalog');
        const away = disks.filter(({ connected }) => !connected).length;
        return (
          <Empty icon={FolderSearch} title={`${counted(names, 'name')} to search`}>
            <p>
              {away > 0 && `That includes ${counted(away, 'disk')} that ${away === 1 ? 'is' : 'are'} not connected. `}
              Type a few words of a name or a folder. Case and accents do not matter.
            </p>
            <ul class="examples">
              {EXAMPLES.map(([q, meaning]) => (
                <li key={q}>
                  <a href={addressOf('/', { q })}>
                    <code>{q}</code> <span class="faint">{meaning}</span>
                  </a>
                </li>
              ))}
            </ul>
          </Empty>
        );
      }}
    </Loaded>
  );
}

export function NothingIndexed(): VNode {
  return (
    <Empty icon={FolderSearch} title="Nothing is indexed yet">
      <p>Run one of these on the machine. The first lists your home folder, and the second remembers a whole disk.</p>
      <p class="commands">
        <code>alcove add database home ~</code>
        <code>alcove add catalog blue /media/blue</code>
      </p>
    </Empty>
  );
}
