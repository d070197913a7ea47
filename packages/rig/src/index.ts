export { hasProgram, pathOf } from './installed.ts';
export { listen } from './listen.ts';
export { freePort } from './ports.ts';
export { type Program, ROOT, startProgram, startScript } from './programs.ts';
export { scratch } from './scratch.ts';
