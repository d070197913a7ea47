import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { openProfile } from '@meterkit/rig/pages';
import { expect } from 'vitest';
import { serve, storeOf } from './serving.ts';

export const PATIENTLY = { timeout: 30_000 };

/** Opens an address in a fresh profile. The test fails if the page throws, or breaks its policy. */
export async function visit(url, options = {}) {
  const page = await (await openProfile({ reducedMotion: 'reduce', ...options })).newPage();
  await page.goto(url);
  return page;
}

export async function open(entries, hash, options = {}) {
  return visit(`${(await serve(await storeOf(entries))).url}/${hash}`, options);
}

/** The texts of what a selector finds, with their spacing evened. */
export const textsOf = async (page, selector) =>
  (await page.locator(selector).allInnerTexts()).map((text) => text.replace(/\s+/g, ' ').trim());
export const texts = (page, selector) => expect.poll(() => textsOf(page, selector), PATIENTLY);
export const press = (page, name) => page.getByRole('button', { name, exact: true }).click();
export const goTo = (page, hash) => page.evaluate((next) => location.assign(next), hash);

/** Waits until nothing on the page is loading. */
export const settled = (page) =>
  expect
    .poll(
      () => page.evaluate(() => !!document.querySelector('h1') && !document.querySelector('[aria-busy="true"]')),
      PATIENTLY,
    )
    .toBe(true);

/** What axe finds wrong with the page as it stands. */
export async function violationsOf(page) {
  if (!(await page.evaluate(() => 'axe' in window))) {
    await page.evaluate(readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8'));
  }
  const { violations } = await page.evaluate('axe.run({ resultTypes: ["violations"], preload: false })');
  return violations.flatMap(({ id, nodes }) =>
    nodes.map(({ html, failureSummary }) => `${id}: ${html} ${failureSummary}`),
  );
}
