import { problemOf, sentenceOf } from '../../base/error.ts';
import type { Paths } from '../../base/paths.ts';
import { tableNote } from '../../fs/views/all-games/game-table.ts';
import { makeTable } from '../../fs/views/all-games/make-table.ts';
import type { FacetViewSpec } from '../../fs/views/facets/spec.ts';
import { writeNote } from '../../store/notes.ts';
import { serveJob } from '../serve-job.ts';

// Makes the tables of games folders, one after another, and returns a warning for each that failed. As a process of its
// own, it gives all its memory back.
export default serveJob(async ({ paths, folders }: { paths: Paths; folders: FacetViewSpec[] }, onProgress) => {
  const failures: string[] = [];
  let done = 0;
  const onFolder = (): void => onProgress({ activity: 'scanning', done: ++done, unit: 'entries' });
  for (const spec of folders) {
    try {
      writeNote(paths, tableNote(spec), await makeTable(spec, paths, onFolder));
    } catch (error) {
      failures.push(`${spec.source}: ${sentenceOf(problemOf(error))}`);
    }
  }
  return failures;
});
