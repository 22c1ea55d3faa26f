import { AlcoveError } from '../../base/error.ts';
import { runPeekDb } from '../db/peek-db.ts';
import { type Tool, toolHelp } from './tool.ts';

const USAGE = ['peek [service [DEVICE]]', 'peek db get|getpre|getsli|getkeys|put|del|delpre|import [ARGUMENT…]'];

export default {
  async run([command = 'service', ...args], context) {
    if (command === 'db') return runPeekDb(args, context);
    if (command === 'service') return (await import('./peek-service.ts')).serve(args[0], context);
    if (command === '-h' || command === '--help') return context.terminal.write(toolHelp(USAGE));
    throw new AlcoveError('usage', `"${command}" is not a command of peek`);
  },
} satisfies Tool;
