import type { Browser } from 'playwright-core';
import { check } from '../trials.ts';

/** The milliseconds from navigation, with an empty browser cache, until nothing on the page is loading. */
export async function timePage(browser: Browser, url: string, services: number): Promise<number> {
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
  try {
    await page.addInitScript(() => {
      new MutationObserver((_, observer) => {
        if (!document.querySelector('main .sparkline, main canvas') || document.querySelector('[aria-busy="true"]'))
          return;
        observer.disconnect();
        requestAnimationFrame(() => setTimeout(() => console.info(performance.now())));
      }).observe(document, { childList: true, subtree: true, attributes: true });
    });
    const statuses: number[] = [];
    page.on('response', (response) => statuses.push(response.status()));
    const [report] = await Promise.all([
      page.waitForEvent('console', (message) => message.type() === 'info'),
      page.goto(url),
    ]);
    check('the failed requests', statuses.filter((status) => status >= 400).length, 0);
    check('what could not be shown', await page.locator('.empty, .blank').count(), 0);
    if (url.includes('#/?')) check('the services that are up', await page.locator('.state.good').count(), services);
    return Number(report.text());
  } finally {
    await page.close();
  }
}
