import { problemOf, sentenceOf } from '../../base/error.ts';
import { followBoard } from '../../mister/board-state.ts';
import { Link, type LinkSettings } from '../../serial/link.ts';
import { storedRecords } from '../../serial/records.ts';
import { serveWorker } from '../serve-worker.ts';

export default serveWorker<Record<string, never>, LinkSettings>(async ({ paths, fixed }, log) => {
  const link = new Link(fixed, { records: storedRecords(paths), misterRoot: paths.misterRoot, log });
  const unfollow = await followBoard(
    paths,
    (state) => link.show(state),
    (error) => log(sentenceOf(problemOf(error))),
  );
  await link.start();
  let finish: () => void;
  return {
    health: () => ({ waiting: !link.connected, detail: link.detail, warnings: link.warnings }),
    // All of a link's settings are fixed.
    reload: () => Promise.resolve(),
    async stop() {
      unfollow();
      await link.stop();
      finish();
    },
    finished: new Promise((resolve) => (finish = resolve)),
  };
});
