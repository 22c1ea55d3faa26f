import { getPriority, setPriority } from 'node:os';
import { tuneV8 } from '../../base/v8-tuning.ts';
import { LiveDatabase, type LiveSettings } from '../live-database/service.ts';
import { serveWorker } from '../serve-worker.ts';

/** The worker and its jobs give way to the programs that make the changes. */
const NICENESS = 5;

tuneV8('liveDatabase');
if (getPriority() < NICENESS) setPriority(NICENESS);

export default serveWorker<LiveSettings, Record<string, never>>(async (order, log) => {
  const database = new LiveDatabase(order, log);
  await database.started();
  return database;
});
