import type { VNode } from 'preact';
import { Heading } from '../../parts/layout.tsx';

export function GamesScreen(): VNode {
  return <Heading title="Games" />;
}
