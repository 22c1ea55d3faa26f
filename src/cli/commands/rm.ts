import { rm } from '../../app/editing/rm.ts';
import { defineCommand } from '../command.ts';
import { FILE, JSON_OUTPUT } from '../reconciling/manifest-option.ts';
import { printReport } from '../reconciling/print-report.ts';

export default defineCommand({
  summary: 'Take resources out of the manifests and off this machine',
  usage: 'NAME…',
  arity: [1, Infinity],
  description:
    'Your own files are never touched. A catalog stays, as an orphan that can still be searched, unless --purge is given.',
  options: {
    ...FILE,
    purge: { help: "also delete a catalog's scans, which may be the only record of its disk" },
    'keep-manifests': { help: 'change no manifest, so that the next `apply` brings the resources back' },
    ...JSON_OUTPUT,
  },
  completes: 'resources',
  async run(args, { json, 'keep-manifests': keepManifests, ...options }, context) {
    return printReport(context.terminal, await rm.run({ ...options, keepManifests, args }, context), json);
  },
});
