import { deliver, reportDeliveries } from '@meterkit/collector';
import { hasChromium, openProfile } from '@meterkit/rig/pages';
import { expect, test } from 'vitest';
import { serve, storeOf } from './serving.ts';

test.runIf(hasChromium)('the Vitals page shows crashes by version, also for one that has none', async () => {
  const stamp = (minutes) => new Date(Date.now() - minutes * 60_000).toISOString();
  const metaData = { bundleIdentifier: 'com.example.shop' };
  const used = (appVersion) => {
    const applicationTimeMetrics = { cumulativeForegroundTime: '7200 sec' };
    return { timeStampBegin: stamp(50), timeStampEnd: stamp(5), appVersion, metaData, applicationTimeMetrics };
  };
  const crashed = (appVersion, times) => {
    const crashDiagnostics = Array(times).fill({ diagnosticMetaData: { ...metaData, appVersion, signal: 11 } });
    return { timeStampEnd: stamp(10 * times), crashDiagnostics };
  };
  const store = await storeOf([]);
  await deliver(store, reportDeliveries([used('1.0'), used('2.0'), used('2.1'), crashed('1.0', 1), crashed('2.0', 4)]));
  const page = await (await openProfile({ reducedMotion: 'reduce' })).newPage();
  await page.goto(`${(await serve(store)).url}/#/vitals`);
  const versions = async () =>
    (await page.locator('.versions').allInnerTexts()).map((text) => text.replace(/\s+/g, ' '));
  await expect
    .poll(async () => (await versions()).slice(0, 2), { timeout: 30_000 })
    .toEqual(['2.1 0 2.0 4 1.0 1', '2.1 0/h 2.0 2/h 1.0 0.5/h']);
});
