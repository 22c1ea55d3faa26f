import { LayoutGrid, List, ListPlus, SearchX } from 'lucide-preact';
import type { VNode } from 'preact';
import { useRef } from 'preact/hooks';
import type { SearchAnswer } from '../../../../src/app/page/search.ts';
import { counted, formatCount } from '../../lib/format.ts';
import { addressWith, navigate, route } from '../../lib/router.ts';
import { useCanWrite } from '../../lib/session.ts';
import { Store } from '../../lib/store.ts';
import { useAfter, useCall } from '../../lib/use-call.ts';
import { useTitle } from '../../parts/layout.tsx';
import { SearchBox } from '../../parts/search-box.tsx';
import { Empty, Failed, Loading, Warnings } from '../../parts/states.tsx';
import { Chips, plainWordsIn, SortChoice } from './chips.tsx';
import { Results } from './results.tsx';
import { SaveSheet } from './save.tsx';
import { Welcome } from './welcome.tsx';

/** The first is about two screens. Scrolling to the end asks for the next. */
const LIMITS = [40, 200, 1000, 5000];

/** How far the last search was scrolled. It outlives the screen, so that Back finds the list as long as it was. */
const depth = new Store({ text: '', step: 0 });

export function SearchScreen(): VNode {
  const { q = '', view, save } = route.use().parameters;
  const text = q.trim();
  const deepest = depth.use();
  const step = deepest.text === text ? deepest.step : 0;
  const search = useCall('search', text === '' ? undefined : { args: [q], limit: LIMITS[step] }, { keepLast: true });
  const { result, error, isPending } = search;
  const isBusy = useAfter(isPending, 200);
  const isSlow = useAfter(isPending, 3000);
  useTitle(text || 'Search');

  const canGrow = result?.more === true && step + 1 < LIMITS.length;
  const onEnd = canGrow && !isPending ? () => depth.set({ text, step: step + 1 }) : undefined;
  // Until the answer comes, the list stays the same node, so a keystroke draws it once and not twice.
  const list = useRef<VNode | undefined>(undefined);
  if (!result?.results.length) list.current = undefined;
  else if (!isPending) {
    list.current = (
      <Results results={result.results} words={plainWordsIn(text)} isGrid={view === 'grid'} onEnd={onEnd} />
    );
  }
  return (
    <>
      <h1 class="unseen">Search</h1>
      <div class="search-top">
        <SearchBox label="Search all files" hint="Search every disk" isBusy={isBusy} />
        <Chips text={q} />
      </div>
      {text === '' && <Welcome />}
      {error && <Failed error={error} retry={error.code === 'bad-input' ? undefined : search.retry} />}
      {isSlow && (
        <Loading whenSlow="Still searching. A database holds no sizes or dates, so each match is looked up on its disk. One more word makes it quicker." />
      )}
      <Warnings lines={search.warnings} />
      {result && <Toolbar answer={result} text={q} isGrid={view === 'grid'} isPending={isPending} />}
      {list.current}
      {result?.results.length === 0 && (
        <Empty icon={SearchX} title="Nothing matches">
          <p>Try fewer words, or turn off a chip. A file that is newer than the last scan is found after a rescan.</p>
          <a href="/disks">See when each disk was scanned</a>
        </Empty>
      )}
      {result?.more && !canGrow && !isPending && (
        <p class="faint centred">There are more. Add a word or a chip to narrow the search.</p>
      )}
      {save && <SaveSheet text={q} />}
    </>
  );
}

function Toolbar(props: { answer: SearchAnswer; text: string; isGrid: boolean; isPending: boolean }): VNode {
  const { answer, text, isGrid, isPending } = props;
  const count = answer.results.length;
  const show = (view: string | undefined) => () => navigate(addressWith({ view }));
  return (
    <div class="toolbar">
      <p class="faint grow count" role="status" aria-busy={isPending}>
        {answer.more ? `${formatCount(count)}+ results` : counted(count, 'result')}
      </p>
      {useCanWrite() && count > 0 && (
        <a class="button plain" aria-label="Save as playlist" href={addressWith({ save: '1' })} data-how="overlay">
          <ListPlus /> <span class="wide-only">Save as playlist</span>
        </a>
      )}
      <SortChoice text={text} />
      <div class="segments" role="group" aria-label="View">
        <button aria-label="List" aria-pressed={!isGrid} onClick={show(undefined)}>
          <List />
        </button>
        <button aria-label="Grid" aria-pressed={isGrid} onClick={show('grid')}>
          <LayoutGrid />
        </button>
      </div>
    </div>
  );
}
