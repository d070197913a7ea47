export { type AttributeListOptions, listAttributes, readSeries } from './attributes.ts';
export { catalogueOf, listMetrics, type MetricListing, withFields } from './catalogue.ts';
export {
  type Check,
  type CheckResult,
  type CheckState,
  evaluate,
  FIGURES,
  type Figure,
  type FigureCheck,
  type Limit,
  percentilesFor,
  whereOf,
} from './checks.ts';
export { type Condition, type Filter, numberOf } from './filters/filter.ts';
export { type Sieve, sieveOf } from './filters/sieve.ts';
export { anyMatcher, type Where, whereMatcher } from './filters/where.ts';
export { latestEntries, tail } from './latest.ts';
export { areConvertible, expressedIn, isLike, type Likeness, likenessOf } from './likeness.ts';
export { type MetricOverview, type Overview, overview } from './overview.ts';
export { readAge } from './range.ts';
export { stepFor } from './rows/grid.ts';
export { gatherRows, type LayoutOptions, type NamedRow, query, queryEach } from './rows/query.ts';
export type { DatedOptions, QueryOptions, QueryRow } from './rows/shapes.ts';
export { filterFor, namesFor } from './selection.ts';
export { type Changes, changesOf, MIN_REQUESTS, type RouteChange, type Verdict } from './services/changes.ts';
export {
  type RequestMetric,
  SERVED,
  SERVICE_KEY,
  VERSION_KEY,
} from './services/conventions.ts';
export { listServices, listSources, type Service } from './services/services.ts';
export { type ServiceStatus, statusOf } from './services/status.ts';
export { requestRows, routeOf, type Traffic, trafficOf } from './services/traffic.ts';
export {
  type EntrySource,
  type Focus,
  type Lifetime,
  type Part,
  type Question,
  readAll,
  readVia,
  SHORTCUTS,
  type Shortcuts,
  shortcutsOf,
} from './source.ts';
export { edgesAround, edgesOf, endsOf, extentOfRows, lineOf, type StepFigures, zoneFor } from './steps.ts';
