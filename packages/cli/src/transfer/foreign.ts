// Files that people hand to `import` and that it cannot take, and what they can do instead.

/** By a pattern for its first bytes, read as Latin-1. */
const KINDS: readonly (readonly [RegExp, advice: string])[] = [
  [/^SQLite format 3/, 'it is a SQLite database: give it a name that ends in .db'],
  [
    /^(PK\p{Cc}\p{Cc}|\xd0\xcf\p{Cc}\xe0)/u,
    'it is a workbook or a ZIP archive: save the sheet as "CSV UTF-8", or unpack it',
  ],
  [/^(BZh|\xfd7zXZ|7z\xbc\xaf)/, 'it is packed in another way than gzip or zstd: unpack it'],
  [/^PAR1/, 'it is Parquet: convert it to CSV'],
  [
    /^# (HELP|TYPE) \S+ |^[a-z_:][\w:]*(\{[^\n]*\})? [-+]?(\d[\d.e+-]*|NaN|Inf)( [\d.]+)?\r?$/im,
    "it is Prometheus text, which holds only the totals of one moment: give the application's registry to start({ promClient }), or have it send OTLP to meterkit serve",
  ],
  [
    /^(\0[\s\S]{3})?\n[\s\S]{1,5}\n[\s\S]{0,600}(?![\t\n\r])\p{Cc}/u,
    'it seems to be OTLP as protobuf: write it as JSON, or post it to meterkit serve as application/x-protobuf',
  ],
];

/** What a file is, if its first bytes tell that it is of a kind that `import` does not take. */
export function foreignKind(head: Buffer): string | undefined {
  const text = head.toString('latin1');
  return /^(\xef\xbb\xbf)?\s*[{[]\s*["{\]]/.test(text) ? undefined : KINDS.find(([pattern]) => pattern.test(text))?.[1];
}
