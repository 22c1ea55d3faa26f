import { digest } from '../../base/digest.ts';
import { gameNamesIn } from '../../indexers/games/list-games.ts';
import { serveJob } from '../serve-job.ts';

// A hash of the names of a folder's games. Null for a folder without games, such as the mount point of an unplugged disk.
export default serveJob(async (folder: string, onProgress) => {
  const names = await gameNamesIn(folder, onProgress);
  return names.length > 0 ? digest(names) : null;
});
