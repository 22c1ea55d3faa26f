import { mount, MOUNTABLE_KINDS } from '../../app/mounts/mount.ts';
import { defineCommand } from '../command.ts';
import { SET } from '../editing/set-option.ts';
import { JSON_OUTPUT } from '../reconciling/manifest-option.ts';
import { printReport } from '../reconciling/print-report.ts';

export default defineCommand({
  summary: 'Mount something once, with no manifest',
  usage: 'KIND [WHAT…] DIR',
  arity: [2, Infinity],
  description: [
    "WHAT is a playlist's lists or files, a catalog's name, the indexes of a shelf or a search folder, a facet view's source or a",
    'CatalogFS index. The mount lasts until `alcove unmount` or a reboot; `apply` and `watch` leave it alone.',
  ].join('\n'),
  examples: [
    'alcove mount playlist party.m3u8 /tmp/party --read-only',
    'alcove mount catalog backup ~/browse',
    'alcove mount searchfolder ~/Find',
  ],
  options: { 'read-only': { help: 'refuse writes' }, ...SET, ...JSON_OUTPUT },
  completes: MOUNTABLE_KINDS,
  async run(args, { set, json, 'read-only': readOnly }, context) {
    return printReport(context.terminal, await mount.run({ args, set, readOnly }, context), json);
  },
});
