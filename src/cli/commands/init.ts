import { init, takeOffers } from '../../app/init/init.ts';
import { shortenPath } from '../../base/paths.ts';
import { shellWord } from '../../base/quoting.ts';
import { type Context, defineCommand } from '../command.ts';
import { askForOffers, importLines, offerLines } from '../editing/offers.ts';
import { JSON_OUTPUT } from '../reconciling/manifest-option.ts';
import { isTerminal } from '../terminal.ts';

export default defineCommand({
  summary: 'Write starter manifests, and offer more for what this machine has',
  usage: '[DIR]',
  arity: [0, 1],
  description: [
    'DIR becomes the manifest folder of later commands. Manifests that are there already are left as they are; the schema for editors is renewed.',
    "It looks for music, pictures, videos, lists, removable disks, ROM folders and other tools' data. On a terminal it asks what to add;",
    'elsewhere it only lists its offers. Nothing is applied.',
  ].join('\n'),
  examples: ['alcove init ~/alcove', 'alcove init --add albums --add photos', 'alcove init --all --dry-run'],
  options: {
    add: { value: 'NAME', multiple: true, help: 'take this offer, and ask nothing' },
    all: { help: 'take every offer, and ask nothing' },
    plain: { help: 'do not look at the machine: offer and ask nothing' },
    'dry-run': { help: 'say what would be written, and write nothing' },
    ...JSON_OUTPUT,
  },
  async run(args, { add, all, plain, json, 'dry-run': dryRun }, context) {
    const { paths, terminal } = context;
    const result = await init.run({ args, add, all, plain, dryRun }, context);
    if (json) return terminal.json(result);

    const { folder, written, isDefault, offers, importable } = result;
    const shownFolder = terminal.show(shortenPath(folder, paths.home));
    if (written.length === 0) terminal.line(`${shownFolder} has manifests already; they are left as they are.`);
    printWritten(written, dryRun ? 'Would write' : 'Wrote', context);

    // The offers go to standard error, so that a script reads the same lines on every machine.
    const open = offers.filter(({ added }) => !added);
    const hasChosen = all || add.length > 0;
    for (const line of offerLines(open, paths.home)) terminal.note(line);
    if (open.length > 0 && !hasChosen && !dryRun && isConversation()) {
      const names = askForOffers(open, terminal);
      const chosen = open.filter(({ name }) => names.includes(name));
      printWritten(await takeOffers(folder, chosen, context), 'Wrote', context);
    } else if (open.length > 0) {
      terminal.note('`alcove init --add NAME` takes one of these, and `--all` takes them all.');
    }
    for (const line of importLines(importable)) terminal.note(line);
    if (dryRun) return;

    const flag = isDefault ? '' : ` -f ${terminal.show(shellWord(folder))}`;
    terminal.line(`Next: edit them, see \`alcove plan${flag}\`, then run \`alcove apply${flag}\`.`);
  },
});

function printWritten(written: string[], verb: string, { paths, terminal }: Context): void {
  for (const file of written) terminal.line(`${verb} ${terminal.show(shortenPath(file, paths.home))}`);
}

/** Whether a person sees the offers and the question, and can answer. */
function isConversation(): boolean {
  return [0, 1, 2].every(isTerminal);
}
