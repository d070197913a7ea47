/** Input that is not taken, with the HTTP status that says why. Its message may be shown to the sender. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
    readonly headers: Readonly<Record<string, string>> = {},
  ) {
    super(message);
  }
}

/** A value as it is quoted in a message: on one line, and short, however large or deep it is. */
export function quote(value: unknown): string {
  let parts = 0;
  const shorten = (_key: string, part: unknown): unknown => {
    if (++parts > 80) return undefined;
    return typeof part === 'string' || Array.isArray(part) ? part.slice(0, 200) : part;
  };
  const text = JSON.stringify(value, shorten) ?? 'nothing';
  return text.length > 80 ? `${text.slice(0, 79)}…` : text;
}
