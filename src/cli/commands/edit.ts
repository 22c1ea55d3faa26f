import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { edit, type EditResult, openManifest } from '../../app/editing/edit.ts';
import { AlcoveError, causeOf } from '../../base/error.ts';
import { readManifestText } from '../../manifests/read-text.ts';
import { defineCommand } from '../command.ts';
import { runEditor, wantsToEditAgain } from '../editing/editor.ts';
import { printEditingResult } from '../editing/print-result.ts';
import { FILE } from '../reconciling/manifest-option.ts';

export default defineCommand({
  summary: "Open a resource's manifest in your editor, then apply it",
  usage: '[NAME]',
  arity: [0, 1],
  description:
    'The editor is $VISUAL, else $EDITOR, else vi. An invalid edit is not saved over the manifest. With no name, the first manifest that has a mistake.',
  options: FILE,
  completes: 'resources',
  async run(args, options, context) {
    const { terminal, env } = context;
    const { manifests, file, text: original, hash } = openManifest(context, args[0], options.file);
    const draft = join(fs.mkdtempSync(join(tmpdir(), 'alcove-edit-')), basename(file).toWellFormed());
    const discardDraft = (): void => fs.rmSync(dirname(draft), { recursive: true });
    const notSaved = (why: string): AlcoveError =>
      new AlcoveError('refused', `${file} was not changed: ${why}`, { remedy: `Your edit is in ${draft}.` });
    fs.writeFileSync(draft, original);

    for (;;) {
      const editorFailure = await runEditor(draft, env);
      const text = readManifestText(draft);
      if (text === original) {
        discardDraft();
        if (editorFailure) throw new AlcoveError('refused', editorFailure, { remedy: 'Set EDITOR to your editor.' });
        return terminal.note('Nothing was changed.');
      }
      if (editorFailure) throw notSaved(editorFailure);

      let result: EditResult;
      try {
        result = await edit.run({ args, file: manifests, text, hash }, context);
      } catch (error) {
        if (!hasText(file, text)) throw notSaved(causeOf(error));
        // The edit was saved, and applying it failed.
        discardDraft();
        throw error;
      }
      const exitCode = printEditingResult(terminal, result, false);
      if (result.isSaved) {
        discardDraft();
        return exitCode;
      }
      if (!(await wantsToEditAgain())) throw notSaved('the edit is not valid');
    }
  },
});

function hasText(file: string, text: string): boolean {
  try {
    return readManifestText(file) === text;
  } catch {
    return false;
  }
}
