import type { JsonValue } from '@meterkit/model';
import type { VNode } from 'preact';
import { valueLabel } from '../../format.ts';
import type { Sample } from '../../protocol.ts';
import { formatTime } from '../state/period.ts';

const MAX_FIELDS = 40;

/** An object's leaves, by their dotted paths. */
function leavesOf(value: JsonValue, path: string): [path: string, value: JsonValue][] {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return [[path || 'value', value]];
  return Object.entries(value).flatMap(([key, field]) => leavesOf(field, path ? `${path}.${key}` : key));
}

/** One stored value: field by field if it is small, and otherwise as JSON. */
export function SampleValue({ sample: { json, cut } }: { sample: Sample }): VNode {
  if (cut) return <pre>{`${json}…\n\nCut short here. "meterkit export" gives the whole value.`}</pre>;
  const value: JsonValue = JSON.parse(json);
  const leaves = leavesOf(value, '');
  if (leaves.length === 0 || leaves.length > MAX_FIELDS) return <pre>{JSON.stringify(value, null, 2)}</pre>;
  return (
    <dl class="fields">
      {leaves.map(([path, leaf]) => (
        <div key={path}>
          <dt>{path}</dt>
          <dd>{typeof leaf === 'string' && leaf ? leaf : JSON.stringify(leaf)}</dd>
        </div>
      ))}
    </dl>
  );
}

/** Stored values, a line each, which opens to show the whole. */
export function SampleList({ samples }: { samples: readonly Sample[] }): VNode {
  if (samples.length === 0)
    return <p class="note">Only rollups are left of this range, and they keep the numbers alone.</p>;
  return (
    <div class="samples">
      {samples.map((sample) => (
        <details key={sample.time + sample.json}>
          <summary>
            <time>{formatTime(sample.time)}</time>
            <code class="clip">{sample.json.slice(0, 300)}</code>
            {Object.entries(sample.attributes)
              .slice(0, 3)
              .map(([key, value]) => (
                <span key={key} class="tag clip">{`${key}: ${valueLabel(value)}`}</span>
              ))}
          </summary>
          <SampleValue sample={sample} />
        </details>
      ))}
    </div>
  );
}
