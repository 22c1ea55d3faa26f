export default {
  async run(bench) {
    for (let n = 0; n < 40; n++) {
      const file = bench.write(`trees/${n}/song.flac`, 'la');
      bench.declare('Database', `database-${n}`, { dirs: bench.path(`trees/${n}`) });
      if (n < 20) bench.declare('Catalog', `catalog-${n}`, { source: bench.path(`trees/${n}`) });
      if (n < 20)
        bench.declare('Playlist', `list-${n}`, {
          lists: bench.write(`lists/${n}.m3u`, file),
          mount: bench.path(`mnt/list-${n}`),
        });
      else
        bench.declare('Playlist', `query-${n}`, {
          query: { in: `database-${n}` },
          mount: bench.path(`mnt/query-${n}`),
        });
    }
    await bench.alcove(['apply']);
    const { stdout } = await bench.alcove(['apply']);
    if (stdout !== 'Nothing to do\n') throw new Error(`the second apply did something:\n${stdout}`);
    const work = 'apply of 100 resources (40 mounts) with nothing to do';
    await bench.compare({
      work,
      against: 'node -e 0',
      target: 6,
      ours: bench.command('apply'),
      theirs: bench.node,
      runs: 15,
    });
  },
};
