// catcli's questions, asked on standard output and answered on standard input.
import type { Dialog } from '../../../app/compat/catcli/change.ts';
import { ask } from '../../ask.ts';
import type { Context } from '../../command.ts';
import { runEditor } from '../../editing/editor.ts';
import type { Terminal } from '../../terminal.ts';
import type { CatcliOptions } from './options.ts';

export function terminalDialog(options: CatcliOptions, { terminal, env }: Context): Dialog {
  return {
    mayOverwrite: (storage) => confirm(`Overwrite storage "${storage}"`, terminal),
    maySave() {
      if (options.force || confirm(`Update catalog "${options.catalog}"`, terminal)) return true;
      terminal.line('Catalog not saved');
      return false;
    },
    scanned: ({ entries, isUpdate }) => terminal.line(`${isUpdate ? 'Updated' : 'Indexed'} ${entries} file(s)`),
    editFile: (file) => runEditor(file, { EDITOR: env.EDITOR || 'vim' }),
  };
}

function confirm(question: string, terminal: Terminal): boolean {
  return /^y(es)?$/i.test(ask(`${question} [y|N] ? `, terminal) ?? '');
}
