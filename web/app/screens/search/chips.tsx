// A chip puts a word into the search box, or takes it out. So the text is the whole search, and it shows how to type one.
import { CalendarDays, FileText, Film, Folder, Image, Music, Weight } from 'lucide-preact';
import type { VNode } from 'preact';
import { addressWith, navigate } from '../../lib/router.ts';

const CHIPS = [
  { title: 'Photos', word: 'type:img', icon: Image },
  { title: 'Music', word: 'type:audio', icon: Music },
  { title: 'Video', word: 'type:video', icon: Film },
  { title: 'Documents', word: 'type:doc', icon: FileText },
  { title: 'Folders', word: 'type:dir', icon: Folder },
  { title: 'Over 100 MB', word: 'size:100M..', icon: Weight },
  { title: 'This year', word: `modified:${new Date().getFullYear()}`, icon: CalendarDays },
];

const SORTS = { '': 'Best match', 'sort:name': 'Name', 'sort:size-': 'Largest', 'sort:modified-': 'Newest' };

function wordsIn(text: string): string[] {
  return text.match(/(?:[^\s"]|"[^"]*"?)+/g) ?? [];
}

/** The words that are looked for in names, for marking them. */
export function plainWordsIn(text: string): string[] {
  return wordsIn(text)
    .filter((word) => !/^(-|\w+:)/.test(word))
    .map((word) => word.replace(/["*]/g, ''));
}

function searchFor(words: string[]): void {
  // The space lets the typing go on with a new word.
  navigate(addressWith({ q: words.length > 0 ? `${words.join(' ')} ` : '' }));
}

export function Chips({ text }: { text: string }): VNode {
  const words = wordsIn(text);
  return (
    <div class="chips" role="group" aria-label="Conditions">
      {CHIPS.map(({ title, word, icon: Icon }) => {
        const isOn = words.includes(word);
        const toggle = (): void => searchFor(isOn ? words.filter((each) => each !== word) : [...words, word]);
        return (
          <button key={word} class="chip" aria-pressed={isOn} onClick={toggle}>
            <Icon /> {title}
          </button>
        );
      })}
    </div>
  );
}

export function SortChoice({ text }: { text: string }): VNode {
  const words = wordsIn(text);
  const chosen = words.find((word) => word.startsWith('sort:')) ?? '';
  const choose = (sort: string): void => searchFor([...words.filter((word) => word !== chosen), sort].filter(Boolean));
  const choices = Object.hasOwn(SORTS, chosen) ? SORTS : { ...SORTS, [chosen]: 'As typed' };
  return (
    <select aria-label="Order" value={chosen} onChange={({ currentTarget }) => choose(currentTarget.value)}>
      {Object.entries(choices).map(([word, title]) => (
        <option key={word} value={word}>
          {title}
        </option>
      ))}
    </select>
  );
}
