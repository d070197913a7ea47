// What is on the screen, kept in the URL's fragment: #/metric/NAME?range=6h&by=route&where.region=eu
import type { JsonValue } from '@meterkit/model';
import type { Filters } from '../../protocol.ts';

/** The whole state of the page. An empty text or list is the default. */
export interface View {
  readonly page: 'home' | 'services' | 'overview' | 'metric' | 'events' | 'vitals' | 'board' | 'checks';
  readonly metric: string;
  /** The one service that every page shows. With it, the page of services is that service's. */
  readonly service: string;
  /** A named board; without one, the board is of `charts`. */
  readonly board: string;
  readonly charts: readonly string[];
  /** The column that orders a page's tables, after a minus for the other way. */
  readonly sort: string;
  /** A duration that ends now, or two times joined by `..`. */
  readonly range: string;
  readonly paused: boolean;
  readonly search: string;
  /** The one bucket or meter that the overview shows. */
  readonly section: string;
  readonly where: Filters;
  readonly by: readonly string[];
  readonly stat: string;
  /** Which to show, of a metric's units that do not convert. */
  readonly unit: string;
  /** No versions, or two. */
  readonly compare: readonly string[];
  /** The labels of lines that are switched off. */
  readonly hide: readonly string[];
}

const TEXTS = ['range', 'search', 'section', 'stat', 'unit', 'sort'] as const;
const LISTS = ['by', 'compare', 'hide'] as const;
const PATHS: ReadonlyMap<string, View['page']> = new Map([
  ['services', 'services'],
  ['service', 'services'],
  ['metrics', 'overview'],
  ['metric', 'metric'],
  ['events', 'events'],
  ['vitals', 'vitals'],
  ['board', 'board'],
  ['checks', 'checks'],
]);
const FILTER = 'where.';
const LOOKS_LIKE_JSON = /^(["[{]|null$)/;

/** A number or boolean is written as text, which the store matches with either. */
export function encodeValue(value: JsonValue): string {
  return typeof value === 'string' && !LOOKS_LIKE_JSON.test(value) ? value : JSON.stringify(value);
}

/** The reverse of `encodeValue`. */
export function decodeValue(text: string): JsonValue {
  try {
    return LOOKS_LIKE_JSON.test(text) ? JSON.parse(text) : text;
  } catch {
    return text;
  }
}

function decodePath(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** Reads a fragment. Whatever it does not know is left out. */
export function parseView(hash: string): View {
  const [, path = '', name = '', query = ''] = /^#?\/?([^/?]*)\/?([^?]*)\??(.*)$/s.exec(hash) ?? [];
  const parameters = new URLSearchParams(query);
  const filterKeys = [...parameters.keys()].filter((key) => key.startsWith(FILTER));
  const compare = parameters.getAll('compare').slice(0, 2);
  const page = PATHS.get(path) ?? (parameters.has('search') || parameters.has('section') ? 'overview' : 'home');
  const nameIn = (own: string): string => (path === own ? decodePath(name) : '');
  return {
    page: page === 'metric' && !name ? 'overview' : page,
    metric: nameIn('metric'),
    service: nameIn('service') || (parameters.get('service') ?? ''),
    board: nameIn('board'),
    charts: [...new Set(parameters.getAll('chart'))],
    sort: parameters.get('sort') ?? '',
    range: parameters.get('range') ?? '',
    paused: parameters.get('live') === 'off',
    search: parameters.get('search') ?? '',
    section: parameters.get('section') ?? '',
    where: Object.fromEntries(
      filterKeys.map((key) => [key.slice(FILTER.length), parameters.getAll(key).map(decodeValue)]),
    ),
    by: [...new Set(parameters.getAll('by'))],
    stat: parameters.get('stat') ?? '',
    unit: parameters.get('unit') ?? '',
    compare: compare.length === 2 ? compare : [],
    hide: parameters.getAll('hide'),
  };
}

function pathOf({ page, metric, service, board, search, section }: View): string {
  // encodeURIComponent throws on half of a surrogate pair.
  const named = (path: string, name: string): string => `${path}/${encodeURIComponent(name.toWellFormed())}`;
  if (page === 'metric') return named(page, metric);
  if (page === 'board' && board) return named(page, board);
  if (page === 'overview') return search || section ? '' : 'metrics';
  if (service && (page === 'home' || page === 'services')) return named('service', service);
  return page === 'home' ? '' : page;
}

/** The fragment that `parseView` reads back as this view. */
export function formatView(view: View): string {
  const parameters = new URLSearchParams();
  const path = pathOf(view);
  if (view.service && !path.startsWith('service/')) parameters.set('service', view.service);
  for (const key of TEXTS) if (view[key]) parameters.set(key, view[key]);
  for (const key of LISTS) for (const value of view[key]) parameters.append(key, value);
  for (const [key, values] of Object.entries(view.where)) {
    for (const value of values) parameters.append(FILTER + key, encodeValue(value));
  }
  if (view.paused) parameters.set('live', 'off');
  for (const chart of view.charts) parameters.append('chart', chart);
  const query = String(parameters).replaceAll('%3A', ':');
  return `#/${path}${query && `?${query}`}`;
}

/** Another page at the same time range and of the same service, with nothing else carried over. */
export function elsewhere({ range, paused, service }: View, change: Partial<View>): View {
  return { ...parseView(''), range, paused, service, ...change };
}
