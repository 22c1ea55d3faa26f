import { createInterface } from 'node:readline/promises';
import { isTerminal } from '../terminal.ts';

/** Returns why the editor failed, if it did. */
export async function runEditor(file: string, env: NodeJS.ProcessEnv): Promise<string | undefined> {
  const editor = env.VISUAL || env.EDITOR || 'vi';
  const { execa } = await import('execa');
  // The variable is a command line by convention (`code --wait`). The file's name stays an argument.
  const script = `trap : INT QUIT; ${editor} "$1"`;
  // Signals from the terminal are meant for the editor. In Emacs, for example, Ctrl-G sends one.
  const ignore = (): void => undefined;
  process.on('SIGINT', ignore).on('SIGQUIT', ignore);
  const options = { stdio: 'inherit', reject: false, cleanup: false } as const;
  const { failed, exitCode } = await execa('sh', ['-c', script, 'alcove', file], options);
  process.off('SIGINT', ignore).off('SIGQUIT', ignore);
  return failed ? `the editor (${editor}) ended with code ${exitCode}` : undefined;
}

export async function wantsToEditAgain(): Promise<boolean> {
  if (!isTerminal(0)) return false;
  const reader = createInterface({ input: process.stdin, output: process.stderr });
  const answer = await reader.question('Edit it again? [Y/n] ').catch(() => 'n');
  reader.close();
  return !/^n/i.test(answer.trim());
}
