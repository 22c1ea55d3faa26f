import { setFlagsFromString } from 'node:v8';
import { AlcoveError } from '../../base/error.ts';
import { resolvePath } from '../../base/paths.ts';
import { Watch } from '../../reconciler/watch/loop.ts';
import { defineCommand } from '../command.ts';
import { feedFrom, FEED_OPTIONS } from '../watching/feed-options.ts';
import { watchLog } from '../watching/watch-log.ts';

export default defineCommand({
  summary: 'Follow the manifests, and mend what breaks',
  usage: '',
  arity: [0, 0],
  description: [
    'Runs in the foreground, and prints a line for each thing done. While the manifests are broken, the last good ones stay in force.',
    'SIGHUP makes it look again at once. Stopping it leaves the mounts up. `alcove setup systemd` starts it at every boot.',
  ].join('\n'),
  examples: ['alcove watch', 'alcove watch --git git@example.org:me/alcove.git --interval 5m'],
  options: {
    ...FEED_OPTIONS,
    force: { help: 'at the start, prune even if the source declares nothing or the host name has changed' },
    adopt: { help: 'take over names that another source owns' },
    resume: { help: 'at the start, bring back what `alcove down` took down' },
    'status-file': {
      value: 'PATH',
      help: 'keep a text file that says what is wrong; it is written only when its text changes',
    },
  },
  async run(_args, options, { paths, terminal }) {
    const statusFile = options['status-file'] && resolvePath(options['status-file'], '.', paths.home);
    if (statusFile && /\.ya?ml$/i.test(statusFile))
      throw new AlcoveError('usage', "the status file can't have a manifest's name");
    // Left to itself, V8 would grow by 40 MB over a few hundred passes, and a MiSTer has none to spare.
    setFlagsFromString('--optimize-for-size --no-opt');
    const watch = new Watch(paths, await feedFrom(paths, options), watchLog(terminal, statusFile), options);
    process.on('SIGHUP', () => watch.lookAgain());
    for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => watch.stop());
    await watch.run();
  },
});
