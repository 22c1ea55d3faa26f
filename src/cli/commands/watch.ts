import { startWatch } from '../../app/watch/watch.ts';
import { tuneV8 } from '../../base/v8-tuning.ts';
import { defineCommand } from '../command.ts';
import { FEED_OPTIONS } from '../watching/feed-options.ts';
import { stopOnSignals } from '../watching/stop-on-signals.ts';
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
  async run(_args, { 'status-file': statusFile, ...options }, context) {
    tuneV8('watch');
    const stoppable = stopOnSignals(context, ['SIGINT', 'SIGTERM']);
    const watch = await startWatch({ ...options, statusFile }, stoppable, watchLog(context.terminal));
    process.on('SIGHUP', () => watch.lookAgain());
    await watch.ended;
  },
});
