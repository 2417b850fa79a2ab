import { readFileSync } from 'node:fs';
import { expect } from '@playwright/test';
import { HOSTS, test } from './console.ts';

for (const host of HOSTS) {
  test(
    `${host}: a new operator makes a practice contact, and finds it after a restart`,
    { tag: '@slow' },
    async ({ open }, info) => {
      const first = await open(host);
      let { page } = first;
      await page.getByLabel('Callsign').fill('k1abc');
      await page.getByLabel('Locator').fill('ZZ99');
      await page.getByRole('button', { name: 'Practise without a radio' }).click();
      await expect(page.getByRole('alert')).toContainText('not a locator');
      await page.screenshot({ path: info.outputPath('first-run.png') });
      await page.getByLabel('Locator').fill('fn42hn');
      await page.getByRole('button', { name: 'Practise without a radio' }).click();

      await expect(page.getByRole('region', { name: 'Practice' })).toContainText('Nothing goes on the air');
      await page.getByLabel('Speed').selectOption('20');
      const cq = page.getByRole('row', { name: /CQ \w+XYZ/ }).first();
      const [, call, grid] = /CQ (\w+) (\w+)/.exec(await cq.innerText());
      await expect(cq).toContainText('new country');
      // As if the list had scrolled between the two clicks of a double click.
      await page.getByRole('columnheader', { name: 'DT' }).first().click();
      await cq.hover();
      await page.mouse.down({ clickCount: 2 });
      await page.mouse.up({ clickCount: 2 });
      await page.waitForTimeout(500);
      expect(await page.getByLabel('DX call').inputValue()).toBe('');
      await cq.dblclick();
      await expect(page.getByLabel('DX call')).toHaveValue(call);
      await expect(page.getByLabel('Tx status')).toHaveText(/^Sending \w+ K1ABC R-\d\d$/, { timeout: 90_000 });
      await page.screenshot({ path: info.outputPath('operate.png') });
      // A reload must not disturb the contact.
      await page.reload();
      await expect(page.getByLabel('Tx status')).toHaveText(`${call} is in the log`, { timeout: 90_000 });
      await expect(page.getByRole('button', { name: 'Enable Tx' })).toHaveAttribute('aria-pressed', 'false');
      await expect(page.getByRole('row', { name: `CQ ${call}` }).first()).toContainText('worked before');
      await page.getByRole('button', { name: /Tx6/ }).click();
      await expect(page.getByLabel('DX call')).toHaveValue('');
      const recent = page.getByRole('group', { name: 'Recent contacts' });
      await expect(recent).toContainText(new RegExp(`${call} \\d\\d:\\d\\d logged`));
      await page.setViewportSize({ width: 1366, height: 650 });
      await page.screenshot({ path: info.outputPath('recent.png') });
      await recent.getByRole('button', { name: call }).click();
      await expect(page.getByLabel('Tx status')).toHaveText(`Tx is off. Next would be ${call} K1ABC 73`);
      await first.close();

      ({ page } = await open(host));
      await expect(page.getByRole('region', { name: 'Practice' })).toBeHidden();
      await page.getByRole('button', { name: 'Log', exact: true }).click();
      await expect(page.getByText('No contacts yet')).toBeVisible();
      await page.getByLabel('Show').selectOption('practice');
      await expect(page.getByRole('row', { name: new RegExp(`${call} ${grid} 144.120`) })).toHaveCount(1);
      await page.getByRole('button', { name: 'Messages' }).click();
      await expect(page.getByText(`${call} K1ABC FN42`)).toBeVisible();
      await page.screenshot({ path: info.outputPath('log.png') });
      // Electron answers a download with the system's own dialog.
      if (host === 'electron') return;
      const [download] = await Promise.all([
        page.waitForEvent('download'),
        page.getByRole('button', { name: 'Export ADIF' }).click(),
      ]);
      expect(readFileSync(await download.path(), 'latin1')).toContain(`<CALL:${call.length}>${call}`);
    },
  );
}
