import { join, relative } from 'node:path';
import { isWithin, realPath } from '../../base/bytes.ts';
import type { Problem } from '../../base/error.ts';
import type { Paths } from '../../base/paths.ts';
import { labelOf } from '../../base/resource-ref.ts';
import { readInventory } from '../../store/inventory.ts';
import type { Declared } from '../desired/admit.ts';
import { readDeclared } from '../desired/declare.ts';
import { explainGap, type Gap, gapsInManifests, gapsInSpecs } from './checkout-gaps.ts';
import { type Contents, manifestPathOf } from './checkout.ts';

export interface CheckoutManifests {
  /** It may be applied only if there are no `errors`. */
  declared: Declared;
  errors: Problem[];
  /** The gaps, if they do not keep the commit from being applied. */
  warnings: Problem[];
  gaps: Gap[];
}

/** Reads the manifests of an unpacked commit. One with gaps may be applied only if that would prune nothing. */
export function readCheckout(paths: Paths, source: string, folder: string, contents: Contents): CheckoutManifests {
  const tree = { top: realPath(folder), entries: new Map(contents.entries) };
  const path = manifestPathOf(contents);
  const manifests = readDeclared(paths, join(folder, path), { source });
  const declared = {
    source,
    resources: manifests.declared.resources,
    warnings: manifests.warnings.map((warning) => relativeTo(tree.top, warning)),
    commit: contents.commit,
  };
  const specs = declared.resources.map(({ spec }) => spec);
  const gaps = withoutRepeats([...gapsInManifests(tree, path), ...gapsInSpecs(tree, specs)]);
  const gapProblems = gaps.map((gap) => problemOfGap(gap, contents));

  // What the parser says of a file that is a gap would only mislead.
  const errors = manifests.problems
    .map((problem) => relativeTo(tree.top, problem))
    .filter(({ position }) => !gaps.some((gap) => gap.path === position?.file));
  if (gaps.length === 0) {
    if (manifests.found === 'nothing') {
      errors.push({ code: 'not-found', message: `the commit has no "${path}"`, remedy: 'Check --path.' });
    }
    return { declared, errors, warnings: [], gaps };
  }

  const [first, ...others] = wouldPrune(paths, declared);
  if (first !== undefined) {
    const what = others.length > 0 ? `${first} and ${others.length} more` : first;
    errors.push({ code: 'refused', message: `the checkout is incomplete, so ${what} can't be pruned` });
  }
  const isRefused =
    errors.length > 0 ||
    manifests.problems.length > 0 ||
    manifests.found === 'nothing' ||
    gaps.some((gap) => gap.isRequired);
  if (isRefused) return { declared, errors: [...gapProblems, ...errors], warnings: [], gaps };
  return { declared, errors: [], warnings: gapProblems, gaps };
}

/** The labels of the resources that this source has applied, and no longer declares. */
function wouldPrune(paths: Paths, { source, resources }: Declared): string[] {
  const labels = new Set(resources.map(labelOf));
  return readInventory(paths)
    .resources.filter((record) => record.source === source && !record.leaving)
    .map(labelOf)
    .filter((label) => !labels.has(label));
}

/** Keeps one gap for each path: the one that is required, if any is. */
function withoutRepeats(gaps: Gap[]): Gap[] {
  const byPath = new Map<string, Gap>();
  for (const gap of gaps) {
    if (!byPath.get(gap.path)?.isRequired) byPath.set(gap.path, gap);
  }
  return [...byPath.values()];
}

function problemOfGap(gap: Gap, { unfetched }: Contents): Problem {
  const [, failure] = unfetched.find(([path]) => path === gap.path) ?? [];
  if (!failure) return explainGap(gap);
  const usual = explainGap(gap);
  return {
    ...usual,
    message: `this submodule can't be fetched: ${failure.message}`,
    remedy: failure.remedy ?? usual.remedy,
  };
}

/** Names a problem's file as the repository does. */
function relativeTo(top: string, problem: Problem): Problem {
  const { position } = problem;
  if (!position || !isWithin(position.file, top)) return problem;
  return { ...problem, position: { ...position, file: relative(top, position.file) } };
}
