import { createPacer } from '@meterkit/base';
import type { Question } from '@meterkit/query';

/** The edges of the cells between two moments, or the first `most` of them; none if there are far more. */
export async function edgesOf({ cellOf }: Question, earliest: number, latest: number, most: number): Promise<number[]> {
  const [start, end] = cellOf(Math.floor(earliest / 2 + latest / 2));
  if ((latest - earliest) / (end - start) > 10 * most && end - start > 1) return [];
  const edges = [...cellOf(earliest)];
  const pace = createPacer();
  for (let edge = edges[1] as number; edge <= latest && edges.length < most; ) {
    [, edge] = cellOf(edge);
    if (edges.push(edge) % 200 === 0) await pace();
  }
  return edges;
}
