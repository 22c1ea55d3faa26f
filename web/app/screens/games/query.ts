// What the Games screen asks for. All of it is in the address.
import type { InputOf } from '../../lib/api.ts';
import { addressWith, route } from '../../lib/router.ts';

/** Keys such as `Genre/Puzzle`. They come from folders' names, so none holds a line break. */
export function chosenFacets(): string[] {
  return route.get().parameters.facets?.split('\n').filter(Boolean) ?? [];
}

export function chosenValuesOf(facet: string): string[] {
  return chosenFacets().flatMap((key) => (key.startsWith(`${facet}/`) ? key.slice(facet.length + 1) : []));
}

/** The present address with one value of a facet chosen, or no longer chosen. */
export function addressToggling(facet: string, value: string): string {
  const key = `${facet}/${value}`;
  const chosen = chosenFacets();
  const next = chosen.includes(key) ? chosen.filter((each) => each !== key) : [...chosen, key];
  return addressWith({ facets: next.join('\n'), page: undefined });
}

/** The page of the matches that is shown, counted from 1. A change of the query must clear it. */
export function chosenPage(): number {
  const { page = '' } = route.get().parameters;
  return /^[1-9]\d{0,5}$/.test(page) ? Number(page) : 1;
}

export function addressOfPage(page: number): string {
  return addressWith({ page: page > 1 ? String(page) : undefined });
}

/** The part of the input that a search and a random launch share. */
export function gameQuery(): Pick<InputOf<'searchGames'>, 'args' | 'facet' | 'favorites'> {
  const { q = '', only } = route.get().parameters;
  return { args: q.trim() === '' ? [] : [q.trim()], facet: chosenFacets(), favorites: only === 'favorites' };
}
