import { basename } from 'node:path';
import { locateSides, PLOCATE } from '../locate.js';

const WORDS = 61;
const RARE = 60;

export default {
  peers: PLOCATE,
  async run(bench) {
    const { path } = await bench.corpus();
    const { build, plocate } = locateSides(bench, path);
    bench.declare('SearchFolder', 'find', { mount: '../find' });
    await build();
    const lines = async ([program, ...args]) =>
      (await bench.run(program, args, { code: 'any' })).stdout.split('\n').slice(0, -1);

    // Words from all over the corpus that are rare, and have the same matches in any letter case.
    const words = new Map();
    const names = await lines(['find', (await bench.singleCopy()).path, '-type', 'f']);
    const candidates = [...new Set(names.flatMap((name) => /[a-z]{7,}/.exec(basename(name)) ?? []))].sort();
    for (let at = 0; at < candidates.length && words.size < WORDS; at += Math.ceil(candidates.length / WORDS / 4)) {
      const count = (await lines(plocate(candidates[at]))).length;
      if (count <= RARE && count === (await lines(plocate('-i', candidates[at]))).length)
        words.set(candidates[at], count);
    }

    const unasked = { ours: [...words.keys()], theirs: [...words.keys()] };
    const ask = (side, command) => async () => {
      const word = unasked[side].shift();
      if (word === undefined) throw new Error(`there are words for only ${words.size - 1} runs`);
      const time = await bench.time(command(word));
      const count = (await lines(['cat', 'output'])).length;
      if (count !== words.get(word)) throw new Error(`${side} found ${word} ${count} times, not ${words.get(word)}`);
      return time;
    };
    const sides = { ours: ask('ours', (word) => ['ls', '-A', `find/${word}`]), theirs: ask('theirs', plocate) };
    const first = { ours: await sides.ours(), theirs: await sides.theirs() };
    bench.report({ work: 'the first word asked of a new SearchFolder', against: 'plocate', unit: 'ms', ...first });
    await bench.compare({
      work: 'rare word through a SearchFolder, not asked before',
      against: 'plocate',
      target: 2,
      runs: words.size - 2,
      ...sides,
    });
  },
};
