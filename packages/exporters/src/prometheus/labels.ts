import { wellFormedJson } from '../text.ts';
import { labelName } from './names.ts';

/** A label's name and its value, not yet escaped. */
export type Label = [name: string, value: string];

const NEEDS_ESCAPE = /["\\\n\ud800-\udfff]/;

function jsonValue(this: Record<string, unknown>, key: string, value: unknown): unknown {
  const original = this[key];
  if (original instanceof Uint8Array) return Buffer.from(original).toString('base64');
  return typeof value === 'bigint' || (typeof value === 'number' && !Number.isFinite(value)) ? String(value) : value;
}

function labelValue(value: unknown): string {
  if (typeof value === 'string') return value;
  if (value == null) return '';
  if (typeof value !== 'object') return String(value);
  if (value instanceof Uint8Array) return Buffer.from(value).toString('base64');
  try {
    return wellFormedJson(JSON.stringify(value, jsonValue) ?? '');
  } catch {
    // Another SDK's producer may pass a cycle.
    return '';
  }
}

/** Escapes text for use between quotes. Half a surrogate pair becomes U+FFFD here, as it would on the wire. */
export function escapeText(text: string): string {
  if (!NEEDS_ESCAPE.test(text)) return text;
  return text.toWellFormed().replace(/["\\]/g, '\\$&').replaceAll('\n', '\\n');
}

/** Labels as they stand between braces. */
export function labelText(labels: Label[]): string {
  return labels.map(([name, value]) => `${name}="${escapeText(value)}"`).join(',');
}

/**
 * Attributes as labels, sorted by name. Values whose keys get one name are joined with `;` in the order of the keys.
 * Empty ones are left out, as Prometheus takes an empty label for a missing one.
 */
export function toLabels(attributes: object, nameOf: (key: string) => string = labelName): Label[] {
  const labels: Label[] = [];
  for (const key of Object.keys(attributes).sort()) {
    const value = labelValue((attributes as Record<string, unknown>)[key]);
    if (value === '') continue;
    const name = nameOf(key);
    // Names mostly sort as their keys do, so the place is found at the first step.
    const before = labels.findLastIndex(([other]) => other <= name);
    const twin = before < 0 ? undefined : labels[before];
    if (twin?.[0] === name) twin[1] += `;${value}`;
    else labels.splice(before + 1, 0, [name, value]);
  }
  return labels;
}

/** How attributes with given keys, in a given order, are written. `slots` is missing when two keys get one name. */
interface Shape {
  readonly keys: string[];
  readonly slots?: { key: string; opening: string; afterOther: string }[];
}

/** Turns the attributes of points into labels. */
export class PointLabeler {
  readonly #isReserved: (name: string) => boolean;
  readonly #isVerbatim: boolean;
  /** The points of a metric nearly always have the same keys, so their names are worked out and sorted once. */
  #shape: Shape = { keys: [], slots: [] };

  /** An attribute that would take a reserved name gets `exported_` before it, as Prometheus does in a clash. */
  constructor(isReserved: (name: string) => boolean, isVerbatim: boolean = false) {
    this.#isReserved = isReserved;
    this.#isVerbatim = isVerbatim;
  }

  labels(attributes: object): Label[] {
    return toLabels(attributes, (key) => this.#nameOf(key));
  }

  /** The text of `labels`: equal for two points exactly when Prometheus takes them for one series. */
  text(attributes: object): string {
    const { slots } = this.#shapeOf(Object.keys(attributes));
    if (!slots) return labelText(this.labels(attributes));
    let text = '';
    for (const { key, opening, afterOther } of slots) {
      const value = labelValue((attributes as Record<string, unknown>)[key]);
      if (value !== '') text += (text === '' ? opening : afterOther) + escapeText(value);
    }
    return text && `${text}"`;
  }

  #shapeOf(keys: string[]): Shape {
    const known = this.#shape.keys;
    if (known.length !== keys.length || !known.every((key, i) => key === keys[i])) {
      const keysByName = new Map(keys.map((key) => [this.#nameOf(key), key]));
      const slots = [...keysByName.keys()]
        .sort()
        .map((name) => ({ key: keysByName.get(name) as string, opening: `${name}="`, afterOther: `",${name}="` }));
      this.#shape = { keys, slots: slots.length === keys.length ? slots : undefined };
    }
    return this.#shape;
  }

  #nameOf(key: string): string {
    let name = this.#isVerbatim && /^(?!__)[a-z_]\w*$/i.test(key) ? key : labelName(key);
    while (this.#isReserved(name)) name = `exported_${name}`;
    return name;
  }
}
