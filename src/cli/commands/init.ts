import { init } from '../../app/editing/init.ts';
import { shortenPath } from '../../base/paths.ts';
import { shellWord } from '../../base/quoting.ts';
import { defineCommand } from '../command.ts';

export default defineCommand({
  summary: 'Write starter manifests',
  usage: '[DIR]',
  arity: [0, 1],
  description:
    'DIR becomes the manifest folder of later commands. Manifests that are there already are left as they are; the schema for editors is renewed.',
  options: {},
  async run(args, _options, context) {
    const { paths, terminal } = context;
    const { folder, written, isDefault } = await init.run({ args }, context);
    const show = (path: string): string => terminal.show(shortenPath(path, paths.home));
    if (written.length === 0) terminal.line(`${show(folder)} has manifests already; they are left as they are.`);
    for (const file of written) terminal.line(`Wrote ${show(file)}`);
    const flag = isDefault ? '' : ` -f ${terminal.show(shellWord(folder))}`;
    terminal.line(`Next: edit them, see \`alcove plan${flag}\`, then run \`alcove apply${flag}\`.`);
  },
});
