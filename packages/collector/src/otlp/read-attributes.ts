import { isRecord, type JsonValue } from '@meterkit/model';
import { quote, Refusal } from '../refusal.ts';
import { flag, isSet, item, list, message, number, text, unknownKey } from './fields.ts';
import type { Ledger } from './ledger.ts';

const MAX_DEPTH = 50;

type Attributes = Record<string, JsonValue>;

function anyValue(given: unknown, ledger: Ledger, depth: number): JsonValue {
  if (isRecord(given) && typeof given.stringValue === 'string') return given.stringValue;
  if (depth > MAX_DEPTH) throw new Refusal(400, `an attribute is nested more than ${MAX_DEPTH} deep`);
  const value = message(given, 'value');
  if (isSet(value.stringValue)) return text(value.stringValue, 'stringValue');
  if (isSet(value.boolValue)) return flag(value.boolValue, 'boolValue');
  const integer = number(value.intValue, 'intValue');
  if (integer !== undefined) {
    return Number.isSafeInteger(integer)
      ? integer
      : String(typeof value.intValue === 'string' ? value.intValue : integer);
  }
  const double = number(value.doubleValue, 'doubleValue');
  if (double !== undefined) return Number.isFinite(double) ? double : String(double);
  if (isSet(value.arrayValue)) {
    const values = list(message(value.arrayValue, 'arrayValue').values, 'values');
    ledger.count('attributes', values.length);
    return values.map((each) => anyValue(item(each, 'values'), ledger, depth + 1));
  }
  if (isSet(value.kvlistValue)) {
    return readAttributes(message(value.kvlistValue, 'kvlistValue').values, ledger, depth + 1);
  }
  if (isSet(value.bytesValue)) {
    const bytes = Buffer.from(text(value.bytesValue, 'bytesValue'), 'base64');
    ledger.count('attributes', bytes.length);
    return [...bytes];
  }
  const unknown = unknownKey(value, []);
  if (unknown) ledger.reject(0, `an attribute of the unknown type ${quote(unknown)} is stored as null`);
  return null;
}

/** A list of keys and values, as an object. A value may be bare text, as those of the old labels are. */
export function readAttributes(given: unknown, ledger: Ledger, depth = 0): Attributes {
  const pairs = list(given, 'attributes');
  ledger.count('attributes', pairs.length);
  const attributes: Attributes = {};
  for (const each of pairs) {
    const pair = isRecord(each) ? each : item(each, 'attributes');
    const key = text(pair.key, 'key');
    const value = typeof pair.value === 'string' ? pair.value : anyValue(pair.value, ledger, depth);
    if (key !== '__proto__') attributes[key] = value;
    else Object.defineProperty(attributes, key, { value, enumerable: true, writable: true, configurable: true });
  }
  return attributes;
}
