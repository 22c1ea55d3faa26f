import { Check, ChevronDown, History, Star } from 'lucide-preact';
import type { VNode } from 'preact';
import type { FacetCounts, GameSearch } from '../../../../src/app/games/types.ts';
import { counted, formatCount, nameCollator } from '../../lib/format.ts';
import { addressWith, navigate, route } from '../../lib/router.ts';
import { Sheet } from '../../parts/layout.tsx';
import { Name } from '../../parts/text.tsx';
import { addressToggling, chosenFacets, chosenValuesOf } from './query.ts';

const MARKS = [
  { word: 'favorites', title: 'Favourites', icon: Star },
  { word: 'recent', title: 'Recent', icon: History },
];

export function Filters({ facets }: { facets: FacetCounts[] }): VNode {
  const { only } = route.use().parameters;
  // A facet with a choice keeps its chip when no game is left, or the choice could not be undone.
  const names = new Set([...facets.map(({ name }) => name), ...chosenFacets().map((key) => key.split('/')[0] ?? '')]);
  return (
    <div class="chips" role="group" aria-label="Filters">
      {MARKS.map(({ word, title, icon: Icon }) => (
        <button
          key={word}
          class="chip"
          aria-pressed={only === word}
          onClick={() => navigate(addressWith({ only: only === word ? undefined : word, page: undefined }))}
        >
          <Icon /> {title}
        </button>
      ))}
      {[...names].map((name) => {
        const values = chosenValuesOf(name);
        return (
          <a
            key={name}
            class={values.length > 0 ? 'chip chosen' : 'chip'}
            href={addressWith({ choose: name })}
            data-how="overlay"
          >
            <Name>{values.length > 0 ? `${name}: ${values.join(', ')}` : name}</Name> <ChevronDown />
          </a>
        );
      })}
    </div>
  );
}

export function FacetSheet({ name, search }: { name: string; search: GameSearch }): VNode {
  const { values = [], more = 0 } = search.facets.find((facet) => facet.name === name) ?? {};
  const chosen = chosenValuesOf(name);
  const gone = chosen.filter((value) => !values.some((each) => each.value === value));
  const choices = [...gone.map((value) => ({ value, count: 0 })), ...values];
  // Going back would undo the choices, so the sheet's own entry in the history becomes the filtered list.
  const close = (): void => navigate(addressWith({ choose: undefined }), 'settle');
  return (
    <Sheet title={name} small close={close}>
      <div class="choices">
        {choices
          .sort((a, b) => nameCollator.compare(a.value, b.value))
          .map(({ value, count }) => (
            <button
              key={value}
              aria-pressed={chosen.includes(value)}
              onClick={() => navigate(addressToggling(name, value), 'replace')}
            >
              <span class="tick">
                <Check />
              </span>
              <Name class="grow">{value}</Name> <span class="faint">{formatCount(count)}</span>
            </button>
          ))}
      </div>
      {more > 0 && <p class="faint">And {counted(more, 'rarer value')}. A search brings them into the list.</p>}
      <button class="button primary large stays" onClick={close}>
        Show {counted(search.total, 'game')}
      </button>
    </Sheet>
  );
}
