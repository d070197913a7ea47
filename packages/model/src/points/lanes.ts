// Processes with one resource are told apart by when their series began. Each gets a lane, and a process that began
// after another was last heard of takes over its lane: so workers add up, and a restart replaces.
import { MAX_HOLD_MILLIS } from '../levels.ts';

/** When the series in each lane began, and was last heard of. */
export type Lanes = [start: number, time: number][];

const MAX_LANES = 256;

/** The lane that was last heard of by a time, or -1. */
function freeLane(lanes: Lanes, time: number): number {
  const latest = Math.max(...lanes.map(([, heard]) => (heard <= time ? heard : -Infinity)));
  return lanes.findIndex(([, heard]) => heard === latest);
}

/** Puts a point into its lane, and gives that lane's number. */
export function enterLane(lanes: Lanes, start: number, time: number): number {
  const own = lanes.findIndex(([began]) => began === start);
  // A point that comes after its successor's leaves the lane as it is.
  const taken = own < 0 ? lanes.findIndex(([began]) => began >= time) : -1;
  if (taken >= 0) return taken;
  const free = own < 0 ? freeLane(lanes, Math.max(start, time - MAX_HOLD_MILLIS)) : own;
  const lane = free < 0 ? Math.min(lanes.length, MAX_LANES - 1) : free;
  lanes[lane] = [start, Math.max(time, lanes[own]?.[1] ?? time)];
  return lane;
}
