export { type CommandFacts, listCommands } from './help.ts';
