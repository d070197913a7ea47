import { isMainThread } from 'node:worker_threads';
import { builtIn } from '@meterkit/base/drivers';

/** Whether this process is a worker of `node:cluster`, which always has a channel to its primary. */
export function isClusterWorker(): boolean {
  return process.send !== undefined && builtIn<import('node:cluster').Cluster>('node:cluster').isWorker;
}

/** The process that starts this one or this thread, and replaces it when it ends; 0 if none is known. */
export function supervisorPid(): number {
  if (isClusterWorker() || process.env.pm_id !== undefined) return process.ppid;
  return isMainThread ? 0 : process.pid;
}
