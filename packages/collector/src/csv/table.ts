import { pipeline, type Readable, Transform } from 'node:stream';
import { messageOf } from '@meterkit/base';
import type { MetricEntry } from '@meterkit/model';
import { CsvError, parse } from 'csv-parse';
import { type Habits, Survey } from './habits.ts';
import type { Layout, Role } from './layout.ts';
import { cellOf, createRowReader, isNumeric } from './row.ts';

const MAX_ROW_BYTES = 2 ** 20;
const ROWS_PER_BATCH = 2000;

/** A table in a file. */
export interface TableFile {
  /** Its bytes from the start, at each call. */
  open(): Readable;
  /** A label of `TextDecoder`. */
  readonly encoding: string;
  readonly layout: Layout;
}

/** Some of a table's rows. */
export interface TableBatch {
  readonly entries: MetricEntry[];
  readonly problems: string[];
  /** About how many bytes are read. */
  readonly position: number;
}

interface Row {
  readonly cells: string[];
  /** Its last. */
  readonly line: number;
  readonly position: number;
}

async function* rowsOf({ open, encoding, layout }: TableFile): AsyncIterable<Row> {
  const decoder = new TextDecoder(encoding, { fatal: true });
  let position = 0;
  const decode = (bytes: Buffer | undefined, done: (error: Error | null, text?: string) => void): void => {
    position += bytes?.length ?? 0;
    let text: string;
    try {
      text = decoder.decode(bytes, { stream: bytes !== undefined });
    } catch {
      done(
        new Error(
          `it is not ${decoder.encoding.toUpperCase()}: save it as "CSV UTF-8", or name its code page, as in --encoding windows-1252`,
        ),
      );
      return;
    }
    done(null, text);
  };
  const text = new Transform({
    transform: (bytes, _, done) => decode(bytes, done),
    flush: (done) => decode(undefined, done),
  });
  const parser = parse({
    ...{ delimiter: layout.delimiter, record_delimiter: ['\r\n', '\n', '\r'], from_line: layout.line, info: true },
    ...{ relax_column_count: true, relax_quotes: true, ltrim: true, max_record_size: MAX_ROW_BYTES },
  });
  const heading = layout.header.join();
  try {
    for await (const { record, info } of pipeline(open(), text, parser, () => {})) {
      // `trim` also takes the byte-order mark of a file that was appended.
      const cells = (record as string[]).map((cell) => cell.trim());
      if (info.records > 1 && cells.some(Boolean) && cells.join() !== heading)
        yield { cells, line: info.lines, position };
    }
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const cause = error.code === 'CSV_MAX_RECORD_SIZE' ? `is over ${MAX_ROW_BYTES} bytes, or has` : 'has';
    throw new Error(`a row before line ${Number(error.lines) + 1} ${cause} a quote that is not closed`);
  }
}

/** Reads a table through for its habits. Throws if it has a cell that can be read two ways, and nothing says which. */
export async function surveyTable(
  file: TableFile,
  given: Partial<Habits>,
): Promise<Habits & { hasLocalTimes: boolean }> {
  const { layout } = file;
  const survey = new Survey(layout.delimiter);
  for await (const { cells, line } of rowsOf(file)) {
    const cell = (role: Role): string => cellOf(layout, cells, role);
    survey.seeTime(line, cell('time'));
    if (isNumeric(cell('metric.type'))) survey.seeNumber(line, cell('value'));
    if (!cell('value.count')) continue;
    survey.seeNumber(line, cell('value.count'));
    survey.seeTime(line, cell('time.start'));
  }
  return { ...survey.habits(given), hasLocalTimes: survey.hasLocalTimes };
}

/** Streams a table's entries. A row that is none is reported and left out. */
export async function* readTable(file: TableFile, habits: Habits): AsyncIterable<TableBatch> {
  const read = createRowReader(file.layout, habits);
  let batch = { entries: [] as MetricEntry[], problems: [] as string[], position: 0 };
  for await (const { cells, line, position } of rowsOf(file)) {
    try {
      batch.entries.push(read(cells));
    } catch (error) {
      batch.problems.push(`line ${line} was skipped: ${messageOf(error)}`);
    }
    batch.position = position;
    if (batch.entries.length + batch.problems.length < ROWS_PER_BATCH) continue;
    yield batch;
    batch = { entries: [], problems: [], position };
  }
  yield batch;
}
