import { readFileSync } from 'node:fs';
import { builtIn } from '@meterkit/base/drivers';
import type { Meter } from '@meterkit/sdk';
import { ValueType } from '@opentelemetry/api';
import type { VitalsOptions } from '../settings/options.ts';
import { RUNTIME_VITALS, VITAL_KEYS, VITALS } from './names.ts';

/** Only Linux counts a process's disk traffic in blocks of a known size; the others count operations. */
export const BLOCK_BYTES: number | undefined = process.platform === 'linux' ? 512 : undefined;

/** The options of an instrument that counts bytes. */
export function inBytes(description: string): { description: string; unit: string; valueType: ValueType } {
  return { description, unit: 'By', valueType: ValueType.INT };
}

/** Resident memory, or undefined when the system will not tell, as when no file can be opened. */
export function residentBytes(): number | undefined {
  try {
    return process.memoryUsage.rss();
  } catch {
    return undefined;
  }
}

/** On Linux `maxRSS` starts from the memory of the parent that forked this process, so it is only the last resort. */
function peakKibibytes(): number {
  try {
    const peak = process.platform === 'linux' && /^VmHWM:\s*(\d+)/m.exec(readFileSync('/proc/self/status', 'latin1'));
    if (peak) return Number(peak[1]);
  } catch {
    // There is no /proc, or no file can be opened.
  }
  return process.resourceUsage().maxRSS;
}

/** Reports what the operating system and V8 count for the process. It costs nothing between collections. */
export function observeUsage(meter: Meter, options: VitalsOptions): void {
  const { memory = true, heap = true, cpu = true, disk = true } = options;
  if (memory) {
    meter
      .createObservableUpDownCounter(VITALS.memory, inBytes('Resident memory.'))
      .addCallback((result) => result.observe(process.memoryUsage.rss()));
    meter
      .createObservableGauge(VITALS.peakMemory, inBytes('The most resident memory since the process started.'))
      .addCallback((result) => result.observe(Math.max(peakKibibytes() * 1024, residentBytes() ?? 0)));
  }
  if (heap) {
    meter.createObservableUpDownCounter(RUNTIME_VITALS.heap, inBytes('Heap memory in use.')).addCallback((result) => {
      for (const space of builtIn<typeof import('node:v8')>('node:v8').getHeapSpaceStatistics()) {
        // Half of V8's spaces are never allocated.
        if (space.space_size > 0) result.observe(space.space_used_size, { 'v8js.heap.space.name': space.space_name });
      }
    });
  }
  if (cpu) {
    meter.createObservableCounter(VITALS.cpu, { description: 'CPU time.', unit: 's' }).addCallback((result) => {
      const { user, system } = process.cpuUsage();
      result.observe(user / 1e6, { [VITAL_KEYS.cpuMode]: 'user' });
      result.observe(system / 1e6, { [VITAL_KEYS.cpuMode]: 'system' });
    });
  }
  if (disk && BLOCK_BYTES) {
    meter
      .createObservableCounter(VITALS.disk, inBytes('Bytes read from and written to disk.'))
      .addCallback((result) => {
        const { fsRead, fsWrite } = process.resourceUsage();
        result.observe(fsRead * BLOCK_BYTES, { [VITAL_KEYS.diskDirection]: 'read' });
        result.observe(fsWrite * BLOCK_BYTES, { [VITAL_KEYS.diskDirection]: 'write' });
      });
  }
}
