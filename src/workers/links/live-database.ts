import { tuneV8 } from '../../base/v8-tuning.ts';
import { LiveDatabase, type LiveSettings } from '../live-database/service.ts';
import { serveWorker } from '../serve-worker.ts';

tuneV8('liveDatabase');

export default serveWorker<LiveSettings, Record<string, never>>(async (order, log) => {
  const database = new LiveDatabase(order, log);
  await database.started();
  return database;
});
