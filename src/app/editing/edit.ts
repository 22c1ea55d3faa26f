// Editing by hand has two steps. `openManifest` gives a file's text, which the caller lets a person change for as long
// as they like. `edit` then saves the new text, unless the file has changed meanwhile.
import { digest } from '../../base/digest.ts';
import { AlcoveError, type Problem } from '../../base/error.ts';
import { selectOne, selects } from '../../base/resource-ref.ts';
import type { Declaration, Manifests } from '../../manifests/load.ts';
import { readManifestText } from '../../manifests/read-text.ts';
import { readDeclared } from '../../reconciler/desired/declare.ts';
import { inputSchema, TEXT } from '../input.ts';
import { defineOperation, type OperationContext } from '../operation.ts';
import { applyChange, type EditingResult, editingResult, saveChange } from './change-manifests.ts';
import { missingManifests, pathDeclaring } from './choose-manifests.ts';

export interface OpenManifest {
  /** The manifest folder or file that `file` belongs to. */
  manifests: string;
  file: string;
  text: string;
  /** Stands for this file with this text. */
  hash: string;
}

export interface EditResult extends EditingResult {
  /** False if the new text is not valid. The report then says why. */
  isSaved: boolean;
}

/** The file that declares a resource, or with no selector the first file that has a mistake. */
export function openManifest(context: OperationContext, selector?: string, file?: string): OpenManifest {
  const path = pathDeclaring(context, file, selector);
  const [missing] = missingManifests(context, file, path);
  if (missing) throw AlcoveError.from(missing);
  return openIn(readDeclared(context.paths, path), selector);
}

/** Replaces the text of a manifest file, and applies the manifests. `hash` is what `openManifest` gave. */
export const edit = defineOperation({
  name: 'edit',
  access: 'write',
  input: inputSchema([0, 1], { file: TEXT, text: TEXT, hash: TEXT }),
  async run({ args: [selector], file, text, hash }, context): Promise<EditResult> {
    if (text === undefined || hash === undefined) {
      throw new AlcoveError('usage', 'an edit needs the new text, and the hash of the text that was read');
    }
    let editedFile = '';
    let wereValid = true;
    // Several broken files can be repaired one at a time.
    const isAcceptable = (problems: Problem[]): boolean =>
      wereValid ? problems.length === 0 : problems.every(({ position }) => position?.file !== editedFile);

    const makeEdits = (manifests: Manifests): Map<string, string> => {
      const current = openIn(manifests, selector);
      if (current.hash !== hash) throw new AlcoveError('refused', 'something else has changed it meanwhile');
      editedFile = current.file;
      wereValid = firstBrokenFile(manifests) === undefined;
      // An empty text would remove the file.
      return new Map([[current.file, text || '\n']]);
    };
    const saved = await saveChange(context, pathDeclaring(context, file, selector), makeEdits, isAcceptable);
    const inFile = saved.manifests.declarations.filter((declaration) => declaration.file === editedFile);
    const edited = inFile.map(({ resource }) => resource);
    return { ...editingResult(await applyChange(context, saved), edited), isSaved: saved.edits !== undefined };
  },
});

function openIn(manifests: Manifests, selector: string | undefined): OpenManifest {
  const file = fileToEdit(manifests, selector);
  // A file that could not be read has no text, and reading it again throws the reason.
  const text = manifests.texts.get(file) ?? readManifestText(file);
  return { manifests: manifests.path, file, text, hash: digest([file, text]) };
}

function fileToEdit(manifests: Manifests, selector: string | undefined): string {
  const brokenFile = firstBrokenFile(manifests);
  if (selector === undefined) {
    if (brokenFile === undefined) throw new AlcoveError('usage', 'name the resource to edit');
    return brokenFile;
  }
  const isSelected = ({ resource }: Declaration): boolean => selects(selector, resource);
  const { declarations, elsewhere } = manifests;
  const candidates = declarations.some(isSelected) ? declarations : [...declarations, ...elsewhere];
  // The resource may be in the file that could not be understood.
  if (brokenFile !== undefined && !candidates.some(isSelected)) return brokenFile;
  const resources = candidates.map(({ resource, file }) => ({ ...resource, file }));
  return selectOne(resources, selector).file;
}

function firstBrokenFile({ problems }: Manifests): string | undefined {
  return problems.find(({ position }) => position)?.position?.file;
}
