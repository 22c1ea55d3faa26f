const IDENTITY = ['-c', 'user.name=Test', '-c', 'user.email=test@example.org'];

/** Runs git as someone who may commit. */
export function runGit(box, args, options) {
  return box.run('git', [...IDENTITY, ...args], options);
}

/** What git prints in a folder, trimmed. */
export async function gitIn(box, folder, ...args) {
  return (await runGit(box, ['-C', folder, ...args])).stdout.trim();
}
