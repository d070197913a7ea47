// Quantiles cannot be added up, so a summary becomes what Prometheus makes of it: a gauge and two counters.
import { quote } from '../refusal.ts';
import { type Fields, item, list, number } from './fields.ts';
import type { Ledger } from './ledger.ts';
import { noteStrayList, type Point, readPoint } from './read-point.ts';

/** The points of the gauge, and of `NAME.count` and `NAME.sum`. */
export function splitSummary(points: readonly Fields[], name: string, ledger: Ledger): [Point[], Point[], Point[]] {
  const [quantiles, counts, sums]: [Point[], Point[], Point[]] = [[], [], []];
  for (const point of points) {
    const before = ledger.countOf('attributes');
    const shared = readPoint(point, name, () => 0, ledger);
    if (!shared) continue;
    const values = list(point.quantileValues, 'quantileValues');
    noteStrayList(point, 'quantileValues', name, ledger);
    // What is sent once is stored with each figure. The point itself is counted already.
    const copies = values.length + 1;
    ledger.count('points', copies);
    ledger.count('attributes', (ledger.countOf('attributes') - before) * copies);
    ledger.count('exemplars', shared.exemplars.length);
    ledger.count('repeated', JSON.stringify(shared.attributes).length * copies);
    const add = (to: Point[], base: Point, holder: Fields, field: string): void => {
      // Protobuf leaves out a 0. A null is how JavaScript writes NaN.
      const value = holder[field] === undefined ? 0 : number(holder[field], field);
      if (value !== undefined) to.push({ ...base, value });
      else ledger.reject(1, `a point of ${quote(name)} was dropped: its ${field} is null`);
    };
    for (const each of values) {
      const figure = item(each, 'quantileValues');
      const attributes = { ...shared.attributes, quantile: number(figure.quantile, 'quantile') ?? 0 };
      add(quantiles, { ...shared, attributes, startTime: [0, 0], exemplars: [] }, figure, 'value');
    }
    add(counts, shared, point, 'count');
    add(sums, shared, point, 'sum');
  }
  return [quantiles, counts, sums];
}
