import { dirname, join } from 'node:path';
import { shellWord } from '../../base/quoting.ts';
import type { OperationContext } from '../operation.ts';
import { installFile, say, template } from './installed-file.ts';

export function setupCompletions(remove: boolean, context: OperationContext): void {
  const { dataHome, configHome } = context.paths;
  const files = {
    bash: join(dataHome, 'bash-completion', 'completions', 'alcove'),
    zsh: join(dataHome, 'zsh', 'site-functions', '_alcove'),
    fish: join(configHome, 'fish', 'completions', 'alcove.fish'),
  };
  for (const [shell, path] of Object.entries(files))
    installFile(context, path, remove ? undefined : template(`completions/alcove.${shell}`));
  if (remove) return;
  say(
    context,
    'New bash (with bash-completion) and fish shells find them. For zsh, put this in ~/.zshrc before compinit:',
  );
  say(context, `  fpath+=(${shellWord(dirname(files.zsh))})`);
}
