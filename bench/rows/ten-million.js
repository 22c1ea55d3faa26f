import { locateSides } from '../locate.js';

// Takes some minutes, and about 5 GB for the corpus's folders.
export default {
  optional: true,
  async run(bench) {
    const { path, entries } = await bench.corpus(10);
    const { apply, find, forget } = locateSides(bench, path);
    const commands = {
      'first index': apply,
      refresh: bench.command('update'),
      'rare word': find('zcat'),
      'regex search': find('[0-9]{3}[a-z]$'),
      'every name printed': find(),
    };
    for (const [work, command] of Object.entries(commands)) {
      const peak = await bench.peakOf(command);
      if (command === apply) forget('ours');
      bench.report({
        work: `${work}, ${entries.toLocaleString('en')} names`,
        unit: 'ms',
        ours: await bench.time(command),
        peak,
      });
    }
    const counted = Number((await bench.alcove(['find', '-c'])).stdout);
    if (counted !== entries) throw new Error(`the database has ${counted} of ${entries} names`);
  },
};
