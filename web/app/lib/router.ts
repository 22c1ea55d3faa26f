// All that a screen shows follows from the address, so every view can be bookmarked, and Back works.
import { addressOf, decodeText, type Parameters, parametersIn } from './addresses.ts';
import { Store } from './store.ts';

export interface Route {
  path: string;
  /** The path's parts, decoded. */
  parts: string[];
  parameters: Parameters;
}

/** What each entry of the history remembers. */
interface Visit {
  scrollY?: number;
  /** The entry before this one is the same screen, without what was opened over it. */
  isOverlay?: boolean;
}

function routeOf(address: string): Route {
  const { pathname, search } = new URL(address, location.href);
  return {
    path: pathname,
    parts: pathname.split('/').filter(Boolean).map(decodeText),
    parameters: parametersIn(search),
  };
}

export const route = new Store(routeOf(location.href));

/**
 * `replace` suits a change that Back should skip, such as one more letter. `overlay` opens something over the screen.
 * `settle` keeps what was chosen in an overlay as a screen of its own. A link chooses with `data-how`.
 */
type How = 'push' | 'replace' | 'overlay' | 'settle';

export function navigate(address: string, how: How = 'push'): void {
  try {
    if (how === 'replace' || how === 'settle') {
      history.replaceState(how === 'replace' ? history.state : {}, '', address);
    } else {
      history.replaceState({ ...(history.state as Visit), scrollY }, '');
      history.pushState({ isOverlay: how === 'overlay' } satisfies Visit, '', address);
    }
  } catch {
    // Safari limits how often the address may change. The screen follows all the same.
  }
  if (how === 'push' || how === 'settle') scrollTo(0, 0);
  route.set(routeOf(address));
}

/** The present address with some parameters changed. */
export function addressWith(changes: Parameters): string {
  const { path, parameters } = route.get();
  return addressOf(path, { ...parameters, ...changes });
}

/** Closes what a parameter has opened, as Back would. */
export function closeOverlay(parameter: string): void {
  if ((history.state as Visit | null)?.isOverlay) history.back();
  else navigate(addressWith({ [parameter]: undefined }), 'replace');
}

/** Makes plain links to the page's own screens change the route, without loading the page again. */
export function startRouter(): void {
  history.scrollRestoration = 'manual';
  addEventListener('popstate', () => {
    const { scrollY: top = 0, isOverlay } = (history.state ?? {}) as Visit;
    route.set(routeOf(location.href));
    // By the next frame the screen has been drawn again, from the answers that are kept.
    if (!isOverlay) requestAnimationFrame(() => scrollTo(0, top));
  });
  addEventListener('click', (event) => {
    const link = (event.target as Element).closest('a');
    const address = link?.getAttribute('href');
    const isPlainClick = event.button === 0 && !event.ctrlKey && !event.metaKey && !event.shiftKey && !event.altKey;
    if (!link || !address?.startsWith('/') || address.startsWith('/api/') || !isPlainClick) return;
    event.preventDefault();
    navigate(address, link.dataset.how as How | undefined);
  });
}
