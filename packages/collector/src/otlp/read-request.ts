import { isRecord } from '@meterkit/model';
import type { ResourceMetrics } from '@meterkit/sdk';
import { quote, Refusal } from '../refusal.ts';
import { type Fields, isSet, item, list, message, text, unknownKey } from './fields.ts';
import { Ledger } from './ledger.ts';
import { readAttributes } from './read-attributes.ts';
import { readMetric } from './read-metric.ts';

const SCOPE_LISTS = ['scopeMetrics', 'instrumentationLibraryMetrics'];
const MARKS = /^(resource|scope|instrumentation_?[lL]ibrary)(M|_m)etrics$/;
const OTHER_SIGNAL = /^(?:resource|scope|instrumentation_?library)_?(spans|logs|profiles)$/i;

/** What an `ExportMetricsServiceRequest` holds. */
export interface OtlpRequest {
  readonly collections: ResourceMetrics[];
  /** How many points were left out, and the first few reasons, with whatever else was not understood. */
  readonly rejected: number;
  readonly reason: string | undefined;
  /** How much memory it takes, where 1 is a request at one of the limits. */
  readonly load: number;
}

/** Whether a parsed document is OTLP metrics, in any spelling: a request, or one resource of it. */
export function isOtlp(document: unknown): boolean {
  return isRecord(document) && Object.keys(document).some((key) => MARKS.test(key));
}

/** `traces`, `logs` or `profiles`, if a parsed document has OTLP of that signal. */
export function otherSignalOf(document: Fields): string | undefined {
  const key = Object.keys(document).find((each) => OTHER_SIGNAL.test(each));
  return key?.replace(OTHER_SIGNAL, '$1').toLowerCase().replace('spans', 'traces');
}

/** The messages of a list. If there are none, a field that is not `known` may be where the data was, and is named. */
function groupsOf(holder: Fields, name: string, known: readonly string[], what: string, ledger: Ledger): Fields[] {
  const groups = list(holder[name], name);
  ledger.count('groups', groups.length);
  const unknown = groups.length === 0 && unknownKey(holder, [...known, name, 'schemaUrl']);
  if (unknown) ledger.reject(1, `${what} has no ${name}, but the unknown ${quote(unknown)}`);
  return groups.map((each) => item(each, name));
}

function readScope(group: Fields, resourceLength: number, ledger: Ledger): object {
  const fields = message(group.scope ?? group.instrumentationLibrary, 'scope');
  const [name, version] = [text(fields.name, 'name'), text(fields.version, 'version')];
  const scope = { name, version, attributes: readAttributes(fields.attributes, ledger) };
  const length = resourceLength + JSON.stringify(scope).length;
  const metrics = groupsOf(group, 'metrics', ['scope', 'instrumentationLibrary'], 'a scope', ledger);
  return { scope, metrics: metrics.flatMap((metric) => readMetric(metric, length, ledger)) };
}

function readResource(source: Fields, ledger: Ledger): object {
  const resource = { attributes: readAttributes(message(source.resource, 'resource').attributes, ledger) };
  const length = JSON.stringify(resource).length;
  // While the name changed, a sender could write the same metrics under both.
  const name = SCOPE_LISTS.find((each) => list(source[each], each).length > 0) ?? 'scopeMetrics';
  const groups = groupsOf(source, name, ['resource', ...SCOPE_LISTS], 'a resource', ledger);
  return { resource, scopeMetrics: groups.map((group) => readScope(group, length, ledger)) };
}

/**
 * Checks a request in the shape of OTLP's JSON encoding, of any version since 0.5. A field of the wrong type, or a
 * request past a limit, throws a `Refusal`. A point that is well formed but cannot be used is counted in `rejected`.
 * An unknown field is ignored, as OTLP asks, unless it stands in the place of the data.
 */
export function readRequest(document: unknown): OtlpRequest {
  if (!isRecord(document)) throw new Refusal(400, 'an OTLP request is an object with a list "resourceMetrics"');
  const request = message(document, 'the request');
  const ledger = new Ledger();
  const sources = list(request.resourceMetrics, 'resourceMetrics');
  ledger.count('groups', sources.length);
  const isBare = SCOPE_LISTS.some((name) => isSet(request[name]));
  const collections = [...sources, ...(isBare ? [request] : [])].map((source) =>
    readResource(item(source, 'resourceMetrics'), ledger),
  );
  const signal = otherSignalOf(request);
  const unknown = collections.length === 0 && unknownKey(request, ['resourceMetrics']);
  if (unknown) {
    const found = signal ? `it holds OTLP ${signal}` : `it has no resourceMetrics, but ${quote(unknown)}`;
    throw new Refusal(400, `${found}, and only OTLP metrics are taken here`);
  }
  if (signal) ledger.reject(0, `its ${signal} were left out, as only metrics are taken`);
  const { rejected, reason, load } = ledger;
  // A store reads nothing of a resource but its attributes.
  return { collections: collections as unknown as ResourceMetrics[], rejected, reason, load };
}
