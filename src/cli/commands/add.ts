import { add, KIND_WORDS } from '../../app/editing/add.ts';
import { defineCommand } from '../command.ts';
import { printEditingResult } from '../editing/print-result.ts';
import { SET } from '../editing/set-option.ts';
import { FILE, JSON_OUTPUT } from '../reconciling/manifest-option.ts';

export default defineCommand({
  summary: 'Write a manifest for a new resource, and apply it',
  usage: 'KIND NAME [PATH…]',
  arity: [2, Infinity],
  description: [
    "The paths are a database's folders, a catalog's disk, a playlist's lists or files, a CatalogFS index, a facet file or folder,",
    "a facet view's source or a serial device. A shelf and a search folder take the names of indexes, a file type its extensions,",
    'and a MiSTer core its name. What needs a mount point gets ~/Alcove/NAME unless --mount names one.',
  ].join('\n'),
  examples: [
    'alcove add database music ~/Music',
    'alcove add playlist road-trip road-trip.m3u8 --set numbered=true',
    'alcove add catalog backup /media/backup --hash sha256 --tag offsite',
    "alcove add catalog 'dvd-{n}' /media/cdrom --batch",
  ],
  options: {
    ...FILE,
    mount: { value: 'DIR', help: 'where to mount it' },
    description: { value: 'TEXT', help: 'a note for people' },
    hash: { value: 'HASH', choices: ['none', 'md5', 'sha256'], help: "a catalog's hash" },
    archives: { help: 'look inside archives' },
    'no-export': { help: 'in a git work tree, give a catalog no `export`' },
    tag: { value: 'TAG', multiple: true, help: "a catalog's tag" },
    ...SET,
    batch: { help: 'catalog disc after disc, counting up {n} in the name' },
    ...JSON_OUTPUT,
  },
  completes: KIND_WORDS,
  async run(args, { batch, json, 'no-export': noExport, ...options }, context) {
    const input = { ...options, noExport, args };
    if (batch) {
      const { addBatch } = await import('../editing/batch.ts');
      return addBatch(input, json, context);
    }
    return printEditingResult(context.terminal, await add.run(input, context), json);
  },
});
