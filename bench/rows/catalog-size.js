import { readIndex } from '../../src/store/indexes.ts';

// The real tree, since a copy's times and block counts would be more regular.
export default {
  async run(bench) {
    bench.declare('Catalog', 'usr', { source: '/usr' });
    await bench.alcove(['apply']);
    const { fileSize, entries } = readIndex(bench.paths, { kind: 'Catalog', name: 'usr' }).scans[0];
    bench.report({
      work: 'catalog of /usr without hashes, an entry',
      unit: 'bytes',
      ours: fileSize / entries,
      target: 32,
    });
  },
};
