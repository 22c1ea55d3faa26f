// Finds the settings of a valid manifest that can't work as they were meant. They keep their meaning, and get a warning.
// The schemas say which fields are lists, so a new field or kind is covered with no change here.
import fs from 'node:fs';
import { isMap, isScalar, isSeq, type ParsedNode, type Scalar } from 'yaml';
import { fsPath } from '../../base/bytes.ts';
import type { Problem } from '../../base/error.ts';
import { resolveLocally } from '../../base/local-path.ts';
import { type Mount, readMountTable } from '../../base/mount-table.ts';
import { resolvePath } from '../../base/paths.ts';
import { type KeyPath, keyPathText } from '../fault.ts';
import { schemas } from '../generated/schemas.ts';
import type { RuleOrigin } from '../ignore-paths.ts';
import type { ParsedDocument } from '../parse.ts';
import type { Resource } from '../resource.ts';
import type { Schema } from '../schema.ts';
import { type Doubt, doubtAboutListValue, doubtAboutQuotes, type ValueSort } from './list-syntax.ts';
import { doubtAboutMeaning } from './never-matches.ts';

const MOST_PER_DOCUMENT = 50;

/** It depends only on the manifest's text, so the memo can keep it. */
export interface Warning extends Problem {
  /** The warning does not hold while this path exists. */
  unlessExists?: string;
}

export function findWarnings(
  document: ParsedDocument,
  text: string,
  resource: Resource,
  origin: RuleOrigin,
): Warning[] {
  const warnings: Warning[] = [];

  function warn(at: KeyPath, node: Scalar.Parsed, schema: Schema, doubt: Doubt | undefined): void {
    if (!doubt || warnings.length >= MOST_PER_DOCUMENT) return;
    const mayExist = doubt.unlessItExists && schema.format === 'path';
    warnings.push({
      code: 'bad-input',
      message: `${keyPathText(at)} ${doubt.message}`,
      remedy: doubt.remedy,
      position: document.positionOf(node),
      unlessExists: mayExist ? resolvePath(node.source, origin.folder, origin.home) : undefined,
    });
  }

  function visitList(list: ParsedNode, { items = {} }: Schema, at: KeyPath): void {
    const field = String(at.at(-1));
    // Commas, dashes and line breaks are part of their syntax, and their parsers find the mistakes.
    if (field === 'where' || field === 'sort') return;
    const sort = sortOf(field, items);
    const isInList = isSeq(list);
    for (const [index, node] of (isInList ? list.items : [list]).entries()) {
      const itemAt = isInList ? [...at, index] : at;
      if (!isScalar(node)) {
        if (isMap(node)) visit(node, items, itemAt);
        continue;
      }
      const doubt =
        doubtAboutListValue({ node, text, sort, isInList }) ?? doubtAboutMeaning(field, node.source, resource, origin);
      warn(itemAt, node, items, doubt);
    }
  }

  /** An alias is passed over, since its value is looked at where it is written. */
  function visit(node: ParsedNode | null | undefined, schema: Schema, at: KeyPath): void {
    if (!node) return;
    const shorthand = schema['x-shorthand'];
    if (isMap(node) && schema.properties) {
      for (const { key, value } of node.items) {
        const name = isScalar(key) ? key.source : '';
        if (name === '<<') visit(value, schema, at);
        else visit(value, schema.properties[name] ?? {}, [...at, name]);
      }
    } else if ([schema.type].flat().includes('array')) {
      visitList(node, schema, at);
    } else if (isScalar(node) && shorthand) {
      visit(node, schema.properties?.[shorthand] ?? {}, at);
    } else if (isScalar(node) && schema.format === 'path') {
      warn(at, node, schema, doubtAboutQuotes(node));
    }
  }

  visit(document.nodeAt(['metadata']), schemas.metadata, ['metadata']);
  visit(document.nodeAt(['spec']), schemas[resource.kind], ['spec']);
  return warnings;
}

function sortOf(field: string, items: Schema): ValueSort {
  if (items.format === 'path') return 'path';
  return field === 'patterns' || field === 'exclude' ? 'regex' : 'other';
}

/** The warnings that hold now. `dirs: ~/Crosby, Stills` needs none if there is such a folder. */
export function warningsInForce(warnings: readonly Warning[]): Problem[] {
  let mounts: Mount[] | undefined;
  const mayExist = (path: string): boolean => {
    mounts ??= readMountTable();
    // A share may hang, so a path on one gets the benefit of the doubt.
    const { path: real, blocked } = resolveLocally(path, mounts);
    return blocked !== undefined || fs.existsSync(fsPath(real));
  };
  return warnings.flatMap(({ unlessExists, ...problem }) =>
    unlessExists !== undefined && mayExist(unlessExists) ? [] : problem,
  );
}
