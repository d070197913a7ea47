// What checks and boards are both made of.

import { anyMatcher, FIGURES, type Figure, type Where } from '@meterkit/query';
import { checkSection, isSection, type Rule, refuse } from '../settings/rules.ts';

/** An object with some settings, of which the `needed` must be there. */
export function item(rules: Readonly<Record<string, Rule>>, ...needed: string[]): Rule {
  return (value, name) => {
    if (!isSection(value)) refuse(name, `an object with ${Object.keys(rules).join(', ')}`);
    const checked = checkSection(rules, value, `${name}.`);
    const missing = needed.find((key) => checked[key] === undefined);
    if (missing) throw new TypeError(`${name} needs "${missing}"`);
    return checked;
  };
}

/** A list of at most so many items. Those that have a name each have their own. */
export function items(rule: Rule, most: number): Rule {
  return (value, name) => {
    if (!Array.isArray(value) || value.length > most) refuse(name, `a list of at most ${most}, each after a dash`);
    const checked = value.map((each, index) => rule(each, `${name}[${index}]`) as { name?: string });
    const twin = checked.find(
      (each, index) => each.name && checked.findIndex((other) => other.name === each.name) < index,
    );
    if (twin) throw new TypeError(`two of ${name} are named "${twin.name}"`);
    return checked;
  };
}

export const where: Rule = (value, name) => anyMatcher([value as Where], name) && value;

export const share: Rule = (value, name) => anyMatcher([value as Where].flat(), name) && value;

/** A figure of a row. */
export const stat: Rule = (value, name) => {
  const word = String(value).trim().toLowerCase();
  if (/^p(100|\d\d?(\.\d{1,4})?)$/.test(word)) return `p${Number(word.slice(1))}`;
  return (
    FIGURES.find((figure) => figure === word) ??
    refuse(name, `one of ${FIGURES.join(', ')}, or a percentile such as p95`)
  );
};

/** With `share`, that is the figure; and the figure `share` needs it. */
export function statFor(given: { stat?: Figure; share?: unknown }, name: string): Figure | undefined {
  const { share, stat = share === undefined ? undefined : 'share' } = given;
  if (stat === 'share' && share === undefined) throw new TypeError(`${name} needs "share", a filter, for that figure`);
  if (stat !== 'share' && share !== undefined) {
    throw new TypeError(`${name}.share does nothing to its ${stat}: use "where" to filter, or "stat: share"`);
  }
  return stat;
}
