// Writes that must count once, for the collector and for imports. They bypass the buffer: a write that rejects
// has stored nothing that repeating it would double.
import { createTurns } from '@meterkit/base';
import type { Transaction } from '@meterkit/model';
import type { MetricStore } from '../contract/metric-store.ts';
import { partsOf } from '../contract/parts.ts';

/**
 * Reads marks, then appends entries and sets marks, and resolves once that is durable. The file and database
 * stores keep marks with the data and do it atomically among processes; others keep them in memory.
 */
export async function transact(store: MetricStore, transaction: Transaction): Promise<void> {
  const parts = partsOf(store);
  parts.buffer.beginWrite();
  const write = async (): Promise<void> => {
    if (parts.backend?.transact) return parts.backend.transact(transaction);
    const { entries, marks } = transaction.build(parts.marks.read(transaction.keys));
    if (entries.length > 0) await store.append(entries);
    parts.marks.write(marks);
  };
  parts.inTurn ??= createTurns();
  const written = parts.backend?.locksMarks ? write() : parts.inTurn(write);
  await parts.buffer.holds.during(written);
  await store.sync();
}
