// What measuring adds to a request. The aims: a seventh of the official pair, and less than any Prometheus middleware.
// BENCH_FRAMEWORKS, BENCH_SUBJECTS and BENCH_LINKS (memory, sockets) choose parts.
import { type ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';
import autocannon from 'autocannon';
import { formatNumber, printHeader, printRow } from '../report.ts';
import type { Order } from '../requests/process.ts';
import { FRAMEWORKS, type Framework, PATHS, SUBJECTS, type Subject } from '../requests/subjects.ts';
import { interleave, isChosen, median } from '../trials.ts';

interface Service {
  readonly child: ChildProcess;
  readonly port: number;
}

async function answerOf<Answer>(child: ChildProcess): Promise<Answer> {
  const controller = new AbortController();
  const ended = once(child, 'exit', controller).then(() => Promise.reject(new Error('A service has failed')));
  const [answer] = await Promise.race([once(child, 'message'), ended]).finally(() => controller.abort());
  return answer;
}

function ask<Answer>({ child }: Service, order: Order): Promise<Answer> {
  child.send(order);
  return answerOf(child);
}

/** Each gives the microseconds per request of one batch: of time in memory, and of the server's CPU over sockets. */
const LINKS = {
  memory: (service: Service): Promise<number> => ask(service, 1000),
  async sockets(service: Service): Promise<number> {
    const [cpuBefore, before] = await ask<[number, number]>(service, 'usage');
    const requests = PATHS.map((path) => ({ path }));
    await autocannon({
      url: `http://127.0.0.1:${service.port}`,
      connections: 10,
      amount: 2000,
      sampleInt: 5,
      requests,
    });
    const [cpu, served] = await ask<[number, number]>(service, 'usage');
    return (cpu - cpuBefore) / (served - before);
  },
};
type Link = keyof typeof LINKS;

const WARM_UP = 10_000;

/** One process per subject. They take turns batch by batch, so that the machine's drift reaches all alike. */
async function measure(framework: Framework, subjects: Subject[], link: Link, batches: number): Promise<number[][]> {
  const children = subjects.map((subject) =>
    fork(new URL('../requests/process.ts', import.meta.url), [framework, subject]),
  );
  try {
    const services = await Promise.all(children.map(async (child) => ({ child, port: await answerOf<number>(child) })));
    await Promise.all(services.map((service) => ask(service, WARM_UP)));
    const results = await interleave(services, batches, LINKS[link]);
    for (const service of services) await ask(service, 'end');
    return [...results.values()];
  } finally {
    for (const child of children) if (child.connected) child.disconnect();
  }
}

export async function run({ quick }: { quick: boolean }): Promise<void> {
  const subjects = (Object.keys(SUBJECTS) as Subject[]).filter(
    (each) => each === 'none' || isChosen('BENCH_SUBJECTS', each),
  );
  for (const link of (['memory', 'sockets'] as const).filter((each) => isChosen('BENCH_LINKS', each))) {
    for (const framework of FRAMEWORKS.filter((each) => isChosen('BENCH_FRAMEWORKS', each))) {
      const rounds: number[][][] = [];
      while (rounds.length < (quick ? 1 : 5))
        rounds.push(await measure(framework, subjects, link, link === 'memory' ? 25 : 8));
      const samples = subjects.map((_, i) => rounds.flatMap((round) => round[i] ?? []));
      const [none = []] = samples;
      printHeader([`${framework}, ${link}: µs per request`, 'best batch', 'added', 'added, median of paired batches']);
      for (const [i, own] of samples.entries()) {
        const best = Math.min(...own);
        const added = [best - Math.min(...none), median(own.map((each, batch) => each - (none[batch] as number)))];
        printRow([SUBJECTS[subjects[i] as Subject], formatNumber(best), ...added.map((each) => each.toFixed(2))]);
      }
      console.log();
    }
  }
}
