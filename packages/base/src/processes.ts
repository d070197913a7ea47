/** Whether a process of this machine exists. Node only. */
export function isRunning(pid: number): boolean {
  try {
    // Lower numbers name groups of processes.
    return pid > 0 && process.kill(pid, 0);
  } catch (error) {
    return (error as { code?: string }).code === 'EPERM';
  }
}
