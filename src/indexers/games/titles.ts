import { foldName, stemOf } from '../../store/facets/game-names.ts';

/**
 * What all releases of one game share, however a set writes its title: `Legend of Zelda, The (USA) (Rev 1).nes` and
 * `The Legend of Zelda [!].nes`. Empty for a name that is all tags.
 */
export function titleKey(name: string): string {
  return foldName(stemOf(name))
    .replace(/\([^()]*\)|\[[^[\]]*\]/g, ' ')
    .replaceAll('_', ' ')
    .replace(/^\s*(the|an?) |, (the|an?)(?= *$| +- )/g, '')
    .replaceAll('&', 'and')
    .normalize('NFD')
    .replace(/[\u0300-\u036f]|[^\p{L}\p{M}\p{N}+]/gu, '');
}
