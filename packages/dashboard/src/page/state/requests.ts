import type { Period, Questions } from '../../protocol.ts';

// Live refresh rests this many times as long as the last answer took, so that it never keeps a server busy.
const REST_FACTOR = 4;
// As many as the handler works on at once: more would only wait there, and use up their time.
const MAX_OPEN = 2;

let open = 0;
let restUntil = 0;
const waiting: (() => void)[] = [];

/** The browser's zone, unless it cannot tell. */
function timeZoneOf(): string | undefined {
  const { timeZone } = new Intl.DateTimeFormat().resolvedOptions();
  return timeZone === 'Etc/Unknown' ? undefined : timeZone;
}

/** Asks the handler a question about a period. */
export type Ask = <Name extends keyof Questions>(
  name: Name,
  question?: Omit<Questions[Name]['takes'], 'from' | 'until' | 'timeZone'>,
) => Promise<Questions[Name]['gives']>;

/** Whether it is a good moment to refresh. */
export function isRested(): boolean {
  return open === 0 && performance.now() >= restUntil;
}

async function reasonOf(response: Response): Promise<string> {
  const text = await response.text();
  const type = response.headers.get('content-type') ?? '';
  const reason = type.includes('json') ? JSON.parse(text).error : type.includes('text/plain') && text.slice(0, 300);
  if (typeof reason === 'string' && reason) return reason;
  return `The server answered with status ${response.status} and no figures. If you have to sign in, reload the page.`;
}

async function fetchAnswer(query: URLSearchParams, signal: AbortSignal): Promise<unknown> {
  // Built on the origin, because fetch refuses an address that holds a user and password.
  const response = await fetch(`${location.origin}${location.pathname}?${query}`, { signal }).catch(() => {
    throw new Error('The server does not answer. Check that it is still running.');
  });
  if (response.ok && response.headers.get('content-type')?.includes('json')) return response.json();
  throw new Error(await reasonOf(response));
}

/** Makes the function that asks about one period, until `signal` aborts. */
export function asker(period: Period, signal: AbortSignal): Ask {
  return async (name, question) => {
    if (++open > MAX_OPEN) await new Promise<void>((resolve) => waiting.push(resolve));
    const start = performance.now();
    try {
      const query = new URLSearchParams({
        ask: name,
        q: JSON.stringify({ ...period, ...question, timeZone: timeZoneOf() }),
      });
      return (await fetchAnswer(query, signal)) as never;
    } finally {
      const end = performance.now();
      restUntil = Math.max(restUntil, end + (end - start) * REST_FACTOR);
      open--;
      waiting.shift()?.();
    }
  };
}
