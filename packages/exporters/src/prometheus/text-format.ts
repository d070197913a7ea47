// Prometheus' text format and OpenMetrics, which differ in little but their headers.
import type { Exemplar, Histogram } from '@meterkit/sdk';
import { exemplarLabels, latestExemplar } from './exemplars.ts';
import { ClassicLayout, isExponential } from './exponential.ts';
import type { Family, Point, Warn } from './families.ts';
import { escapeText, labelText } from './labels.ts';
import type { ExpositionOptions } from './options.ts';
import { listSeries, milliseconds, POINTS_PER_STEP, type SeriesList } from './series.ts';

/** Stays below V8's limit for large objects, so that chunks are cheap to make and to collect. */
const CHUNK_LENGTH = 64_000;

/** A bucket that gets a line: it takes the counts up to `index`, and its line goes on with `label`. */
interface BucketLine {
  index: number;
  bound: number;
  label: string;
}

function numberText(value: number): string {
  if (value === Infinity) return '+Inf';
  return value === -Infinity ? '-Inf' : `${value}`;
}

/** A bound as OpenMetrics wants it: Go's shortest `%g`, with `.0` after a whole number. */
function canonicalNumber(value: number): string {
  const [digits, power] = value.toExponential().split('e');
  const exponent = Number(power);
  if (exponent >= -4 && exponent < 6) return Number.isInteger(value) ? `${value}.0` : `${value}`;
  return `${digits}e${exponent < 0 ? '-' : '+'}${String(Math.abs(exponent)).padStart(2, '0')}`;
}

function exemplarText(exemplar: Exemplar | undefined): string {
  if (!exemplar) return '';
  const labels = labelText(exemplarLabels(exemplar));
  return ` # {${labels}} ${numberText(exemplar.value)} ${milliseconds(exemplar.timestamp) / 1000}`;
}

/** Writes the lines of one family. */
class FamilyWriter {
  readonly layout: ClassicLayout = new ClassicLayout();
  readonly #family: Family;
  readonly #openMetrics: boolean;
  readonly #options: ExpositionOptions;
  /** The name and type that the header gives. */
  readonly #name: string;
  readonly #type: string;
  /** Whether sums and bounds are written as by the library that dashboards were built on, and not by the letter. */
  readonly #isLenient: boolean;
  #boundaries: number[] | undefined;
  #bucketLines: BucketLine[] = [];

  constructor(family: Family, names: Set<string>, openMetrics: boolean, options: ExpositionOptions) {
    this.#family = family;
    this.#openMetrics = openMetrics;
    this.#options = options;
    this.#isLenient = family.isVerbatim || options.officialNames === true;
    this.#name = family.name;
    this.#type = family.type === 'info' ? 'gauge' : family.type;
    if (openMetrics && (family.type === 'counter' || family.type === 'info')) {
      // OpenMetrics describes these without their suffix. Where it cannot, the samples keep their name, not their type.
      const bare = family.name.replace(family.type === 'info' ? /_info$/ : /(?<=.)_total$/, '');
      if (names.has(bare)) this.#type = 'unknown';
      else [this.#name, this.#type] = [bare, family.type];
    }
  }

  header(): string {
    const { help, unit } = this.#family;
    const escaped = this.#openMetrics ? escapeText(help) : help.replaceAll('\\', '\\\\').replaceAll('\n', '\\n');
    const helpLine = help && `# HELP ${this.#name} ${escaped.replaceAll('\r', ' ')}\n`;
    const unitLine =
      this.#openMetrics && unit && this.#name.endsWith(`_${unit}`) ? `# UNIT ${this.#name} ${unit}\n` : '';
    return `${helpLine}# TYPE ${this.#name} ${this.#type}\n${unitLine}`;
  }

  /** The lines of one series. `labels` is what stands between its braces. */
  series(point: Point, labels: string): string {
    const { value } = point;
    const braces = labels === '' ? ' ' : `{${labels}} `;
    const time = this.#options.appendTimestamp ? this.#timestamp(point) : '';
    let text: string;
    if (typeof value !== 'number') {
      text = this.#histogram(isExponential(value) ? this.layout.convert(value) : value, point, labels, braces, time);
    } else if (point.exemplars && this.#openMetrics && this.#type === 'counter') {
      text = `${this.#family.name}${braces}${numberText(value)}${time}${exemplarText(latestExemplar(point.exemplars))}\n`;
    } else {
      text = `${this.#family.name}${braces}${numberText(value)}${time}\n`;
    }
    if (this.#options.withCreatedTimestamps && this.#openMetrics && /counter|histogram/.test(this.#type)) {
      text += `${this.#name}_created${braces}${milliseconds(point.startTime) / 1000}${time}\n`;
    }
    return text;
  }

  #timestamp({ endTime }: Point): string {
    return this.#family.type === 'info' ? '' : ` ${milliseconds(endTime) / (this.#openMetrics ? 1000 : 1)}`;
  }

  #histogram(histogram: Histogram, point: Point, labels: string, braces: string, time: string): string {
    const { boundaries, counts } = histogram.buckets;
    const exemplars = this.#openMetrics ? point.exemplars : undefined;
    // `join` makes a flat string, which every line then copies at once instead of walking its parts.
    const start = [this.#name, '_bucket{', labels, labels && ','].join('');
    const end = `${time}\n`;
    let text = '';
    let total = 0;
    let next = 0;
    let lower = -Infinity;
    for (const { index, bound, label } of this.#linesFor(boundaries)) {
      while (next <= index) total += counts[next++] ?? 0;
      if (bound === Infinity) total = Math.max(total, histogram.count);
      const ending = exemplars ? `${time}${exemplarText(latestExemplar(exemplars, lower, bound))}\n` : end;
      text += start + label + total + ending;
      lower = bound;
    }
    // A sum that can fall is no counter. OpenMetrics then allows neither sum nor count.
    const { sum, min = 0 } = histogram;
    const canFall = min < 0 || (sum ?? 0) < 0 || (this.#openMetrics && (boundaries[0] ?? 0) < 0);
    const hasSum = sum !== undefined && (!canFall || this.#isLenient);
    if (hasSum) text += `${this.#name}_sum${braces}${numberText(sum)}${end}`;
    if (hasSum || !this.#openMetrics || this.#isLenient) text += `${this.#name}_count${braces}${total}${end}`;
    return text;
  }

  /** The series of a family nearly always share their bounds, so the last ones are remembered. */
  #linesFor(boundaries: number[]): BucketLine[] {
    const last = this.#boundaries;
    if (last === boundaries || (last?.length === boundaries.length && last.every((b, i) => b === boundaries[i]))) {
      return this.#bucketLines;
    }
    const format = this.#openMetrics && !this.#isLenient ? canonicalNumber : String;
    this.#boundaries = boundaries;
    this.#bucketLines = boundaries.flatMap((bound, index) =>
      Number.isFinite(bound) && bound !== boundaries[index + 1]
        ? { index, bound, label: `le="${format(bound)}"} ` }
        : [],
    );
    this.#bucketLines.push({ index: boundaries.length, bound: Infinity, label: 'le="+Inf"} ' });
    return this.#bucketLines;
  }
}

/** Writes an exposition in chunks. It yields nothing now and then, for its driver to let the event loop turn. */
export function* writeText(
  families: Family[],
  openMetrics: boolean,
  options: ExpositionOptions,
  warn: Warn,
): Generator<string | undefined> {
  const names = new Set(families.map(({ name }) => name));
  let chunk = '';
  for (const family of families) {
    const writer = new FamilyWriter(family, names, openMetrics, options);
    const lists: [sharedText: string, SeriesList][] = [];
    for (const [sharedText, group] of family.groups) {
      const list = yield* listSeries(family, group, warn);
      lists.push([sharedText, list]);
      for (let i = 0; family.type === 'histogram' && i < list.points.length; i++) {
        const { value } = list.points[i] as Point;
        if (isExponential(value)) writer.layout.include(value);
        if (i % POINTS_PER_STEP === 0) yield;
      }
    }
    chunk += writer.header();
    for (const [sharedText, { points, labelTexts }] of lists) {
      const afterOwn = sharedText && `,${sharedText}`;
      for (let i = 0; i < points.length; i++) {
        const own = labelTexts[i] as string;
        chunk += writer.series(points[i] as Point, own === '' ? sharedText : own + afterOwn);
        if (chunk.length < CHUNK_LENGTH) continue;
        yield chunk;
        chunk = '';
      }
    }
  }
  yield openMetrics ? `${chunk}# EOF\n` : chunk;
}
