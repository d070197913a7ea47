export type { Board, Chart } from './boards.ts';
export { type Oversight, readOversight, type Webhook } from './read.ts';
