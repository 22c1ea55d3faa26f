import { AlcoveError } from './error.ts';
import { didYouMean } from './suggest.ts';
import { matchesWildcard } from './wildcard.ts';

/** What names a resource. */
export interface ResourceRef {
  kind: string;
  name: string;
}

/** What a selector can pick. */
export interface Selectable extends ResourceRef {
  tags?: readonly string[];
}

/** `Kind/name`. */
export function labelOf({ kind, name }: ResourceRef): string {
  return `${kind}/${name}`;
}

export function sameResource(a: ResourceRef, b: ResourceRef): boolean {
  return a.kind === b.kind && a.name === b.name;
}

/** A selector is `NAME`, `Kind/NAME`, a wildcard such as `dvd-*`, or `tag:offsite`. */
export function selects(selector: string, item: Selectable): boolean {
  if (selector.startsWith('tag:')) return item.tags?.some((tag) => matchesWildcard(selector.slice(4), tag)) ?? false;
  const slash = selector.indexOf('/');
  if (slash >= 0 && selector.slice(0, slash).toLowerCase() !== item.kind.toLowerCase()) return false;
  return matchesWildcard(selector.slice(slash + 1), item.name);
}

/** Splits `NAME:PATH`, where the name may be `tag:offsite`. */
export function splitIndexPath(text: string): { selector: string; path: string } {
  const colon = text.indexOf(':', text.startsWith('tag:') ? 4 : 0);
  return colon < 0 ? { selector: text, path: '' } : { selector: text.slice(0, colon), path: text.slice(colon + 1) };
}

/** The selectors in a list that may also hold `NAME:PATH`. */
export function selectorsIn(places: readonly string[] = []): string[] {
  return places.map((place) => splitIndexPath(place).selector);
}

/** The name or wildcard in a selector, without its kind. */
export function nameIn(selector: string): string {
  return selector.slice(selector.indexOf('/') + 1);
}

/** Whether a selector stands for any number of resources, none included. */
export function isOpenSelector(selector: string): boolean {
  return selector.startsWith('tag:') || /[*?]/.test(selector);
}

/**
 * The items that any selector picks, in their own order, or all items if there is no selector.
 * A selector that picks nothing is an error.
 */
export function selectMany<T extends Selectable>(
  items: readonly T[],
  selectors: readonly string[],
  noun = 'resource',
): T[] {
  const unused = selectors.find((selector) => !items.some((item) => selects(selector, item)));
  if (unused !== undefined) {
    const names = items.map((item) => (unused.includes('/') ? labelOf(item) : item.name));
    throw new AlcoveError('not-found', `no ${noun} ${isOpenSelector(unused) ? 'matches' : 'is named'} "${unused}"`, {
      remedy: didYouMean(unused, names) ?? '`alcove status` lists what there is.',
    });
  }
  return items.filter((item) => selectors.length === 0 || selectors.some((selector) => selects(selector, item)));
}

/** The one item that a selector picks. */
export function selectOne<T extends Selectable>(items: readonly T[], selector: string, noun = 'resource'): T {
  const picked = selectMany(items, [selector], noun);
  const exact = picked.filter((item) => item.name === nameIn(selector));
  const found = exact.length > 0 ? exact : picked;
  const [first] = found;
  if (first && found.length === 1) return first;
  throw new AlcoveError('usage', `"${selector}" could mean ${found.map(labelOf).join(' or ')}`, {
    remedy: 'Name one as Kind/NAME.',
  });
}
