// How `init` shows its offers, and asks which to take.
import type { Initialised } from '../../app/init/init.ts';
import type { Offer } from '../../app/init/offers.ts';
import { shortenPath } from '../../base/paths.ts';
import { printable, shellWord } from '../../base/quoting.ts';
import { ask } from '../ask.ts';
import { columns } from '../columns.ts';
import type { Terminal } from '../terminal.ts';

export function offerLines(offers: Offer[], home: string): string[] {
  if (offers.length === 0) return [];
  const rows = offers.map(({ name, path, summary }, at) =>
    [`  ${at + 1}`, name, shortenPath(path, home), summary].map(printable),
  );
  return ['', 'For what is on this machine, Alcove can also make:', ...columns(rows)];
}

export function importLines(importable: Initialised['importable']): string[] {
  if (importable.length === 0) return [];
  const commands = importable.map(({ tool, path }) => `  alcove import ${tool} ${shellWord(path)}`);
  return ['', 'These take over what other tools have, and leave it as it is:', ...commands];
}

/** Returns the names of the offers that the user picks. The end of the input picks none. */
export function askForOffers(offers: Offer[], terminal: Terminal): string[] {
  const names = offers.map(({ name }) => name);
  for (;;) {
    const answer = ask('Which do you want? Type numbers or names, `all`, or just Enter for none: ', terminal) ?? '';
    const words = answer.toLowerCase().match(/[^\s,]+/g) ?? [];
    if (/^(a|all|y|yes)$/i.test(answer)) return names;
    if (/^(n|no|none|q)$/i.test(answer)) return [];
    const nameFor = (word: string): string | undefined =>
      names[Number(word) - 1] ?? names.find((name) => name === word);
    const unknown = words.find((word) => nameFor(word) === undefined);
    if (unknown === undefined) return words.flatMap((word) => nameFor(word) ?? []);
    terminal.note(`"${unknown}" is not in the list.`);
  }
}
