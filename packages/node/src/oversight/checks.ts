import { measureOf } from '@meterkit/model';
import { type FigureCheck, type Limit, numberOf } from '@meterkit/query';
import { duration, isSection, type Rule, refuse, text } from '../settings/rules.ts';
import { item, items, share, stat, statFor, where } from './parts.ts';

const MAX_CHECKS = 100;
const DEFAULT_WINDOW = 5 * 60_000;

/** Whoever writes 5 means minutes, and as milliseconds no window would hold any data. */
const window: Rule = (value, name) => {
  const millis = duration(value, name) as number;
  return millis < 1000 ? refuse(name, "at least a second, and given with its unit, such as '5m'") : millis;
};

const limit: Rule = (value, name): Limit => {
  const [, amount, unit] = /^(.{0,40}?) ?([a-zµ%]{1,8})?$/i.exec(String(value).trim()) ?? [];
  const isKnown = !unit || ['s', 'By', '1'].includes(measureOf(unit)[0]);
  if (Number.isFinite(numberOf(amount)) && isKnown) return { value: numberOf(amount), ...(unit && { unit }) };
  return refuse(name, "a number, which may have a unit of time or size, or %: 0.01, '1%', '250ms', '1min', '500MB'");
};

const silence = item({ name: text, service: text, silent: window }, 'name', 'service', 'silent');
const fields = item(
  { name: text, metric: text, service: text, where, share, stat, over: window, above: limit, below: limit },
  'name',
  'metric',
);

const figure: Rule = (value, name) => {
  const given = fields(value, name) as Partial<FigureCheck>;
  const { above, below, over = DEFAULT_WINDOW } = given;
  const stat = statFor(given, name);
  if (!stat) throw new TypeError(`${name} needs "stat", the figure to check, such as rate or p95`);
  if (!above && !below) throw new TypeError(`${name} needs "above" or "below": where its figure must stay`);
  if (above && below && above.unit === below.unit && above.value >= below.value) {
    throw new RangeError(`${name} can never pass: its figure must be above the one limit and below the other`);
  }
  if (stat === 'share' && [above, below].some((each) => each && !each.unit && each.value > 1)) {
    throw new RangeError(`${name} is about a share, from 0 to 1: write a percentage with its sign, such as '5%'`);
  }
  return { ...given, stat, over };
};

const check: Rule = (value, name) => {
  const keys = isSection(value) ? Object.keys(value).map((key) => key.toLowerCase()) : [];
  const isSilence = keys.includes('silent') || (keys.includes('service') && !keys.includes('metric'));
  return (isSilence ? silence : figure)(value, name);
};

export const checks: Rule = items(check, MAX_CHECKS);
