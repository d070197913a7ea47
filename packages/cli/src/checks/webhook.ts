import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { backoff, createTurns, MINUTE, messageOf, type Turns, VERSION } from '@meterkit/base';
import type { Webhook } from '@meterkit/node/oversight';
import type { CheckResult, CheckState } from '@meterkit/query';
import type { Entries, Ledger, Notice } from './ledger.ts';
import { summaryOf } from './summary.ts';

const TIMEOUT_MILLIS = 10_000;
const LEASE_MILLIS = TIMEOUT_MILLIS + 2000;
const POLL_MILLIS = 1000;
const MAX_WAITING = 200;
/** Checks that were renamed leave their states behind. */
const MAX_STATES = 1000;
const VERBS: Readonly<Record<CheckState, string>> = {
  failing: 'is failing',
  passing: 'passes',
  'no data': 'has no data',
};

/** A result in a line. */
export function lineOf(result: CheckResult): string {
  const { name, state, message } = summaryOf(result);
  return `Check "${name}" ${VERBS[state]}: ${message}`;
}

/** Chat services take `<…>` for a link or a mention. */
function inert(text: string): string {
  return text.replaceAll('<', '‹').replaceAll('>', '›');
}

/** Rejects with a reason that holds nothing of the address but its host, as the rest is often the secret. */
async function post({ url, headers }: Webhook, notice: Notice): Promise<void> {
  const target = new URL(url);
  const sent = new Headers({ 'content-type': 'application/json', 'user-agent': `meterkit/${VERSION}` });
  sent.set('idempotency-key', notice.id);
  if (target.username || target.password) {
    sent.set(
      'authorization',
      `Basic ${Buffer.from(unescape(`${target.username}:${target.password}`), 'latin1').toString('base64')}`,
    );
    target.username = target.password = '';
  }
  for (const [name, value] of Object.entries(headers ?? {})) sent.set(name, value);
  const request = { method: 'POST', headers: sent, body: JSON.stringify(notice), redirect: 'manual' } as const;
  const response = await fetch(target, { ...request, signal: AbortSignal.timeout(TIMEOUT_MILLIS) }).catch((error) => {
    const reason = error.name === 'TimeoutError' ? 'no answer in time' : (error.cause?.code ?? error.cause?.message);
    throw new Error(`${target.host} cannot be reached (${reason ?? error.name})`);
  });
  await response.body?.cancel();
  if (!response.ok) throw new Error(`${target.host} answered ${response.status}`);
}

/** A result that another server has overtaken is no news. */
function isNews({ states }: Entries, { check, state, time }: CheckResult): boolean {
  const [, known = 'no data', since = 0] = states.find(([name]) => name === check.name) ?? [];
  return state !== known && (time >= since || since > Date.now());
}

/** Posts each time that a check starts or stops failing, in order, and tries until the receiver has taken it. */
export class Notifier {
  private readonly inTurn: Turns = createTurns();

  constructor(
    private readonly webhook: Webhook,
    private readonly ledger: Ledger,
    private readonly warn: (message: string) => void,
  ) {}

  /** If it cannot be noted, the next result tries again. */
  tell(result: CheckResult): void {
    this.inTurn(async () => {
      if (isNews(this.ledger.read(), result)) await this.ledger.change((entries) => this.note(entries, result));
    }).catch((error) => this.warn(`the webhook cannot be told: ${messageOf(error)}`));
  }

  /** Posts what is due until `signal` aborts. A post that is under way is finished, so that it is not made again. */
  async deliver(signal: AbortSignal): Promise<void> {
    for (let failures = 0; !signal.aborted; ) {
      try {
        while (!signal.aborted && (await this.deliverNext())) failures = 0;
      } catch (error) {
        if (Number.isInteger(Math.log2(++failures))) this.warn(`the webhook: ${messageOf(error)}; it is tried again`);
      }
      const pause = failures > 0 ? backoff(failures, POLL_MILLIS, MINUTE) : POLL_MILLIS;
      await sleep(pause, undefined, { signal }).catch(() => {});
    }
    await this.inTurn(async () => {});
  }

  private note(entries: Entries, result: CheckResult): void {
    if (!isNews(entries, result)) return;
    const { check, state, time } = result;
    const [, previous = 'no data'] = entries.states.find(([name]) => name === check.name) ?? [];
    entries.states = entries.states.filter(([name]) => name !== check.name).slice(1 - MAX_STATES);
    entries.states.push([check.name, state, time]);
    if (state !== 'failing' && previous !== 'failing') return;
    const text = inert(lineOf(result));
    entries.outbox.push({ id: randomUUID(), time: new Date(time).toISOString(), ...summaryOf(result), previous, text });
    if (entries.outbox.length <= MAX_WAITING) return;
    this.warn(`${MAX_WAITING} posts wait for the webhook, so the oldest is dropped: ${entries.outbox.shift()?.text}`);
  }

  private async deliverNext(): Promise<boolean> {
    const isFree = ({ outbox, takenUntil = 0 }: Entries): boolean =>
      outbox.length > 0 && (takenUntil <= Date.now() || takenUntil > Date.now() + LEASE_MILLIS);
    if (!isFree(this.ledger.read())) return false;
    const notice = await this.ledger.change((entries) => {
      if (!isFree(entries)) return undefined;
      entries.takenUntil = Date.now() + LEASE_MILLIS;
      return entries.outbox[0];
    });
    if (!notice) return false;
    let isTaken = false;
    try {
      await post(this.webhook, notice);
      isTaken = true;
    } finally {
      await this.ledger.change((entries) => {
        entries.takenUntil = undefined;
        if (isTaken) entries.outbox = entries.outbox.filter(({ id }) => id !== notice.id);
      });
    }
    return true;
  }
}
