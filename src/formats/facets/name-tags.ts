import { stemOf } from '../../store/facets/game-names.ts';

const REGIONS = new Set(
  `Argentina,Asia,Australia,Austria,Belgium,Brazil,Canada,China,Croatia,Czech,Denmark,Europe,Finland,France,Germany,Greece,\
Hong Kong,Hungary,India,Ireland,Israel,Italy,Japan,Korea,Latin America,Mexico,Netherlands,New Zealand,Norway,Peru,Poland,\
Portugal,Russia,Scandinavia,Singapore,South Africa,Spain,Sweden,Switzerland,Taiwan,Turkey,UK,USA,United Kingdom,Unknown,\
World`.split(','),
);

/** The older GoodTools sets write `(U)` and `(JE)`. */
const REGION_LETTERS: Record<string, string> = { J: 'Japan', U: 'USA', E: 'Europe', W: 'World' };

const LANGUAGES: Record<string, string> = Object.fromEntries(
  `Af Afrikaans,Ar Arabic,Bg Bulgarian,Ca Catalan,Cs Czech,Cy Welsh,Da Danish,De German,El Greek,En English,Eo Esperanto,\
Es Spanish,Et Estonian,Eu Basque,Fi Finnish,Fr French,Ga Irish,Gd Gaelic,He Hebrew,Hi Hindi,Hr Croatian,Hu Hungarian,\
Id Indonesian,Is Icelandic,It Italian,Ja Japanese,Ko Korean,La Latin,Lt Lithuanian,Lv Latvian,Nl Dutch,No Norwegian,\
Pl Polish,Pt Portuguese,Ro Romanian,Ru Russian,Sk Slovak,Sl Slovenian,Sr Serbian,Sv Swedish,Th Thai,Tr Turkish,\
Uk Ukrainian,Vi Vietnamese,Zh Chinese`
    .split(',')
    .map((pair) => pair.split(' ') as [string, string]),
);

export type NameTag = readonly [facet: 'Region' | 'Language' | 'Tag', value: string];

/** What the brackets of a No-Intro name say: `Title (USA, Europe) (En,Fr) (Rev 1).gb`. They may come in any order. */
export function nameTags(name: string): NameTag[] {
  return bracketsOf(name).flatMap(tagsIn);
}

export function bracketsOf(name: string): string[] {
  return stemOf(name).match(/\([^()]+\)/g) ?? [];
}

/** What one pair of brackets says. */
export function tagsIn(bracket: string): NameTag[] {
  const text = bracket.slice(1, -1).trim();
  if (/^(W|J?U?E?|JEU|EU|UJ)$/.test(text)) return [...text].map((letter) => ['Region', REGION_LETTERS[letter]!]);
  const parts = text.split(/[,+]/).map((part) => part.trim());
  if (parts.every((part) => REGIONS.has(part))) return parts.map((part) => ['Region', part]);
  const languages = parts.map((part) => LANGUAGES[/^([A-Z][a-z])(-[A-Za-z]+)?$/.exec(part)?.[1] ?? '']);
  if (languages.every((language) => language !== undefined)) return languages.map((language) => ['Language', language]);
  return [['Tag', text]];
}
