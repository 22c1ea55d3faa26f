// `ignore` has the syntax of `.gitignore`, which knows no `~/Docs/private`, no `./private`, and no second Unicode form.
// People write those all the same. Such a rule is kept, and the rules that do what was meant are put after it.
// A list with no such rule comes out unchanged, so its index is not scanned again.
import { posix } from 'node:path';
import { matchesWildcard } from '../base/wildcard.ts';
import type { Resource } from './resource.ts';

/** Each name of a rule may have either form. Beyond this many accented names, all are taken to have the same one. */
const MOST_MIXED_NAMES = 4;

export interface RuleOrigin {
  home: string;
  /** The folder of the manifest. */
  folder: string;
}

/** The folders from which a resource's `ignore` counts, as far as its manifest tells. A disk's is not known until it is mounted. */
export function ignoreRootsOf({ kind, spec }: Resource): string[] {
  if (kind === 'Database') return spec.dirs;
  if (kind === 'MisterCore') return spec.games === undefined ? [] : [spec.games];
  return 'source' in spec && typeof spec.source === 'string' ? [spec.source] : [];
}

/** The resource with an `ignore` that a walk can use. A database has several roots, so its kind finishes the work. */
export function withWorkingIgnore(resource: Resource, origin: RuleOrigin): Resource {
  if (!('ignore' in resource.spec) || !resource.spec.ignore?.length) return resource;
  const roots = ignoreRootsOf(resource);
  const rules = resource.spec.ignore.flatMap((rule) => [rule, ...fromManifestFolder(rule, roots, origin)]);
  const ignore = resource.kind === 'Database' ? rules : rulesFor(roots[0], rules, origin.home);
  return { ...resource, spec: { ...resource.spec, ignore } } as Resource;
}

/** The rules as they apply below one root. */
export function rulesFor(root: string | undefined, rules: readonly string[], home: string): string[] {
  return rules.flatMap((rule) => {
    if (rule.includes('\n') || rule.startsWith('#')) return rule;
    const [sign, path] = splitSign(rule);
    const anchored = path.startsWith('./') ? [posix.normalize(path.slice(1))] : [];
    if (root !== undefined) anchored.push(...pathsBelow(root, path, home));
    // In a path that was copied from a file manager, brackets are part of a name.
    const meant = anchored.flatMap((each) => [
      each,
      each.replace(/\\.|[[\]]/g, (all) => (all.length > 1 ? all : `\\${all}`)),
    ]);
    const spelled = [path, ...meant.filter((each) => each !== '/')].flatMap(unicodeForms);
    return [...new Set([rule, ...spelled.map((each) => sign + each)])];
  });
}

/** `!` and the rest. */
export function splitSign(rule: string): [sign: string, path: string] {
  return rule.startsWith('!') ? ['!', rule.slice(1)] : ['', rule];
}

/** What a path from `~` or `/` names below the root, as anchored rules. Empty if it does not lie in the root. */
export function pathsBelow(root: string, path: string, home: string): string[] {
  const isFromHome = path.startsWith('~/');
  // A rule such as `/*/cache` has always counted from the root, and names no place on this machine.
  if (!isFromHome && !/^\/[^/*?]+\//.test(path)) return [];
  if (!isFromHome && root === '/') return [];
  const whole = posix.normalize(isFromHome ? home + path.slice(1) : path);
  const ending = whole.endsWith('/') ? '/' : '';
  const rests = remainders(namesOf(whole), namesOf(root.normalize()));
  return rests.filter((rest) => rest.length > 0).map((rest) => `/${rest.join('/')}${ending}`);
}

/** Other paths of a manifest count from its folder, so `./data/private` may too. It is added as an absolute rule. */
export function fromManifestFolder(rule: string, roots: readonly string[], { folder, home }: RuleOrigin): string[] {
  const [sign, path] = splitSign(rule);
  if (!/^\.\.?\/./.test(path) || rule.includes('\n')) return [];
  const absolute = posix.join(folder, path);
  return roots.some((root) => pathsBelow(root, absolute, home).length > 0) ? [sign + absolute] : [];
}

function namesOf(path: string): string[] {
  return path.split('/').filter(Boolean);
}

/** What may be left of a rule's names once they have matched the root's. With `**` there is more than one answer. */
function remainders(names: string[], rootNames: string[]): string[][] {
  let positions = new Set([0]);
  for (const rootName of rootNames) {
    const next = new Set<number>();
    // What is added to a set while it is read is read too.
    for (const at of positions) {
      const name = names[at]?.normalize();
      if (name === '**') {
        next.add(at);
        positions.add(at + 1);
      } else if (name !== undefined && (name === rootName || matchesWildcard(name.replace(/\\(.)/g, '$1'), rootName))) {
        next.add(at + 1);
      }
    }
    positions = next;
  }
  return [...positions].map((at) => names.slice(at));
}

/** The rule with composed letters, as Linux and Windows write them, and with decomposed ones, as macOS does. */
function unicodeForms(rule: string): string[] {
  if (rule.normalize('NFC') === rule.normalize('NFD')) return [rule];
  // A class holds single characters, so it is left as it is.
  const inForm = (text: string, form: string): string =>
    text.replace(/\\[[\]]|\[[^\]]*\]|[^[\\]+/g, (part) => (part.startsWith('[') ? part : part.normalize(form)));
  const bothForms = (text: string): string[] => [...new Set([inForm(text, 'NFC'), inForm(text, 'NFD')])];
  const choices = rule.split('/').map(bothForms);
  if (choices.filter((forms) => forms.length > 1).length > MOST_MIXED_NAMES) return [rule, ...bothForms(rule)];
  const mixed = choices.reduce((starts, forms) => starts.flatMap((start) => forms.map((form) => `${start}/${form}`)));
  return [rule, ...mixed];
}
