import { Store } from './store.ts';

const query = matchMedia('(max-width: 760px)');

/** Whether the page has the phone's layout. The style sheets use the same width. */
export const isNarrow = new Store(query.matches);

query.addEventListener('change', ({ matches }) => isNarrow.set(matches));
