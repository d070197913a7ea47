import { executionAsyncResource } from 'node:async_hooks';

/** False on Bun and Deno, which have Node's modules but not its internals. */
export const IS_NODE: boolean = !process.versions.bun && !process.versions.deno;

const kept: object[] = [];

/**
 * A full collection that finds no object of `process.nextTick` alive drops their shape, and V8 then builds them the
 * slow way for good: 350 ns more per tick on Node 20 to 26, or 3 µs per Express request. Loading Meterkit often brings
 * such a collection about, so it keeps one of them.
 */
export function keepTicksFast(): void {
  if (IS_NODE && kept.length === 0) process.nextTick(() => kept.push(executionAsyncResource()));
}
