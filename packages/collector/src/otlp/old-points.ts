// Before version 0.8, OTLP had a type for integers beside each one for doubles, a plain `value`, and labels of text.
import { type Fields, isSet, item, list } from './fields.ts';
import { LIMITS, tooMany } from './ledger.ts';

/** Adds a message's labels to its attributes. Protobuf leaves out a label's value when it is empty. */
function merged(labels: unknown, attributes: unknown): unknown[] {
  const pairs = list(labels, 'labels').map((each) => {
    const { key, value } = item(each, 'labels');
    return { key, value: value ?? '' };
  });
  return [...pairs, ...list(attributes, 'attributes')];
}

/** Moves the old `value` to its new place. It was left out when it was 0, which the new fields never are. */
function withValue(old: Fields, isWhole: boolean): Fields {
  if (isSet(old.asInt) || isSet(old.asDouble)) return old;
  return { ...old, [isWhole ? 'asInt' : 'asDouble']: old.value ?? 0 };
}

/** A point as it is written today. `type` is the name of its metric's data, such as `intSum` or `sum`. */
export function renewPoint(point: Fields, type: string): Fields {
  const isWhole = type.startsWith('int');
  const given = list(point.exemplars, 'exemplars');
  if (given.length > LIMITS.exemplars) throw tooMany('exemplars');
  const exemplars = given.map((each) => {
    const exemplar = withValue(item(each, 'exemplars'), isWhole);
    return { ...exemplar, filteredAttributes: merged(exemplar.filteredLabels, exemplar.filteredAttributes) };
  });
  const renewed = { ...point, attributes: merged(point.labels, point.attributes), exemplars };
  // Only JSON can say null, and one that does so means no value rather than 0.
  return /gauge$|sum$/i.test(type) && point.value !== null ? withValue(renewed, isWhole) : renewed;
}
