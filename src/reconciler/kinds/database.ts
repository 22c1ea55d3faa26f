import type { DatabaseRules } from '../../indexers/database/rules.ts';
import { rulesFor } from '../../manifests/ignore-paths.ts';
import type { ResourceOf } from '../../manifests/resource.ts';
import type { Kind } from '../kind.ts';
import { makePart } from '../part.ts';
import { databaseDriver } from '../parts/database.ts';
import { linkPart } from '../parts/link.ts';
import { PASS_LOCK } from '../pass/long-steps.ts';

/** The field is left out unless a rule needs it, since any change to the rules makes the database be scanned again. */
function withIgnoreBelow(rules: DatabaseRules, home: string): DatabaseRules {
  const translated = rules.dirs
    .map((root) => [root, rulesFor(root, rules.ignore, home)] as const)
    .filter(([, ignore]) => ignore.length > rules.ignore.length);
  return translated.length > 0 ? { ...rules, ignoreBelow: Object.fromEntries(translated) } : rules;
}

export default {
  index: 'rebuildable',
  updated: 'always',
  references: [],
  mountPoint: () => undefined,
  mountOnce: false,
  add: { fieldFor: () => 'dirs' },

  expand(resource, { paths, resources }) {
    const { refresh, media, ...spec } = resource.spec;
    const rules = withIgnoreBelow(spec, paths.home);
    const index = makePart(resource, databaseDriver, { rules, refresh, media, description: resource.description });
    if (refresh !== 'live') return { parts: [index] };

    const liveDatabases = resources.filter(
      (other) => other.kind === 'Database' && other.spec.refresh === 'live',
    ).length;
    const settings = {
      rules,
      media,
      liveDatabases: Math.max(1, liveDatabases),
      locks: { scan: index.id, commit: PASS_LOCK },
    };
    const worker = linkPart(resource, { program: 'links/live-database', fixed: {}, spec: settings });
    return { parts: [index, { ...worker, needs: [index.owner] }] };
  },
} satisfies Kind<ResourceOf<'Database'>>;
