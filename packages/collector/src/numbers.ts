// Numbers as people's devices and spreadsheets write them.

/** The character before a fraction. */
export type DecimalMark = '.' | ',';

// Groups are of three digits, or in India of two before the last three. A number keeps to one separator.
const FORMS: Readonly<Record<DecimalMark, RegExp>> = {
  '.': /^(\d+|[1-9]\d{0,2}([, '])(?:\d{3}\2)*\d{3}|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.(?<fraction>\d+))?$/,
  ',': /^(\d+|[1-9]\d{0,2}([. '])(?:\d{3}\2)*\d{3})(?:,(?<fraction>\d+))?$/,
};

/** Digits and separators as a number; undefined unless they are one with this mark. */
export function readWith(digits: string, mark: DecimalMark): number | undefined {
  const match = FORMS[mark].exec(digits);
  return match ? Number(`${match[1]?.replace(/\D/g, '')}.${match.groups?.fraction ?? 0}`) : undefined;
}

/** The decimal mark that some digits prove, as "0,5" and "1,234,567" do. */
export function markProvedBy(digits: string): DecimalMark | undefined {
  const possible = (['.', ','] as const).filter((mark) => readWith(digits, mark) !== undefined);
  return possible.length === 1 ? possible[0] : undefined;
}
