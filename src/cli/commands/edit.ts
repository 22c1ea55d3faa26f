import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { AlcoveError } from '../../base/error.ts';
import { selectOne, selects } from '../../base/resource-ref.ts';
import { manifestText, readManifestBytes } from '../../manifests/read-text.ts';
import { saveEdits } from '../../manifests/save-edits.ts';
import { chosenManifests, readDeclared } from '../../reconciler/desired/declare.ts';
import { defineCommand } from '../command.ts';
import { applyEdits, manifestPathFor } from '../editing/apply-edits.ts';
import { runEditor, wantsAnotherGo } from '../editing/editor.ts';
import { FILE } from '../reconciling/manifest-option.ts';
import { printProblems } from '../reconciling/print-report.ts';

export default defineCommand({
  summary: "Open a resource's manifest in your editor, then apply it",
  usage: '[NAME]',
  arity: [0, 1],
  description:
    'The editor is $VISUAL, else $EDITOR, else vi. An invalid edit is not saved over the manifest. With no name, the first manifest that has a mistake.',
  options: FILE,
  completes: 'resources',
  async run([selector], options, context) {
    const { paths, terminal, env } = context;
    const before = chosenManifests(paths, manifestPathFor(context, options.file, selector));
    const all = [...before.declarations, ...before.elsewhere].map(({ resource, file }) => ({ ...resource, file }));
    const here = all.slice(0, before.declarations.length);
    const broken = before.problems.find((problem) => problem.position)?.position?.file;
    const isIn = (items: typeof all): boolean =>
      selector !== undefined && items.some((item) => selects(selector, item));
    const file =
      selector !== undefined && (isIn(all) || !broken) ? selectOne(isIn(here) ? here : all, selector).file : broken;
    if (file === undefined) throw new AlcoveError('usage', 'name the resource to edit');

    const read = (path: string): string => manifestText(readManifestBytes(path));
    const original = read(file);
    const draft = join(fs.mkdtempSync(join(tmpdir(), 'alcove-edit-')), basename(file).toWellFormed());
    const discardDraft = (): void => fs.rmSync(dirname(draft), { recursive: true });
    const keepDraft = (why: string): AlcoveError =>
      new AlcoveError('refused', `${file} was not changed: ${why}`, { remedy: `Your edit is in ${draft}.` });
    fs.writeFileSync(draft, original);
    for (;;) {
      const failure = await runEditor(draft, env);
      const text = read(draft);
      if (text === original) {
        discardDraft();
        if (failure) throw new AlcoveError('refused', failure, { remedy: 'Set EDITOR to your editor.' });
        return terminal.note('Nothing was changed.');
      }
      if (failure) throw keepDraft(failure);
      if (read(file) !== original) throw keepDraft('something else has changed it meanwhile');
      const edits = new Map([[file, text || '\n']]);
      const { problems } = readDeclared(paths, before.path, { edited: edits });
      // With several broken files, each can be mended by itself.
      if (problems.length === 0 || (broken && problems.every((problem) => problem.position?.file !== file))) {
        saveEdits(edits);
        discardDraft();
        return applyEdits(context, before.path, new Map());
      }
      printProblems(terminal, problems, false);
      if (!(await wantsAnotherGo())) throw keepDraft('the edit is not valid');
    }
  },
});
