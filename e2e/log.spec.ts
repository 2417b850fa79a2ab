import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { adifOf, manyContacts } from '../test/support/logs.ts';
import { remoteArguments, TOKEN } from '../test/support/remote.ts';
import { HOSTS, test } from './console.ts';

const settings = { myCall: 'K1ABC', myGrid: 'FN42HN' };
const press = (page, name) => page.getByRole('button', { name, exact: true }).click();

async function choose(page, label, name, buffer) {
  const [chooser] = await Promise.all([page.waitForEvent('filechooser'), press(page, label)]);
  await chooser.setFiles({ name, mimeType: 'text/plain', buffer });
}

for (const host of HOSTS) {
  test(`${host}: an operator brings a log, adds to it, counts awards and restores it`, async ({ open }, info) => {
    const { page } = await open(host, { settings });
    const shoot = (name) => page.screenshot({ path: info.outputPath(`${name}.png`) });
    const outcome = page.getByRole('status', { name: 'Import' });
    await press(page, 'Log');
    await choose(page, 'Import ADIF…', 'letter.txt', Buffer.from('Dear Sir'));
    await expect(outcome).toContainText('Cannot import letter.txt');

    const odd = [
      { NAME: 'José', COMMENT: '<img src=x onerror=alert(1)>' },
      { CALL: 'G4ABC', QSO_DATE: '20260231' },
    ];
    await choose(page, 'Import ADIF…', 'old.adi', adifOf([...odd, ...manyContacts(600, 1)]));
    await expect(outcome).toContainText(/601.*"20260231" is not a date/);
    await expect(page.getByRole('row', { name: /W6XYZ/ })).toContainText('José · <img src=x');
    await shoot('imported');
    await press(page, 'Dismiss');

    await page.getByRole('tab', { name: 'Files' }).click();
    await choose(page, 'Import CALL3.TXT…', 'CALL3.TXT', Buffer.from('OH2XYZ,KP20le,EME\n'));
    await expect(page.getByText(/For locators and deep search. 1 station/)).toBeVisible();
    await shoot('files');
    await press(page, 'Dismiss');
    await page.getByRole('tab', { name: 'Backups' }).click();
    await press(page, 'Back up now');

    await page.getByRole('tab', { name: 'Contacts' }).click();
    await press(page, 'Add contact');
    await page.getByLabel('Call', { exact: true }).fill('oh2xyz');
    await page.getByLabel('Date').fill('2026-13-01');
    await expect(page.getByLabel('Grid', { exact: true })).toHaveValue('KP20LE');
    await press(page, 'Save');
    await expect(page.getByRole('alert')).toContainText('is not a date');
    await page.getByLabel('Date').fill('2026-11-01');
    await shoot('add');
    await press(page, 'Save');
    await expect(page.getByText('602 contacts')).toBeVisible();

    await page.getByLabel('Search').fill('oh2');
    const row = page.getByRole('row', { name: /OH2XYZ KP20LE 144.120.* CW/ });
    await row.dblclick();
    await page.getByLabel('Card received').check();
    await press(page, 'Save');
    await expect(row).toContainText('✓ card');
    await row.dblclick();
    await press(page, 'Delete');
    await expect(page.getByText('No contact matches')).toBeVisible();
    await press(page, 'Undo deleting OH2XYZ');
    await expect(row).toContainText('✓ card');

    await page.getByRole('tab', { name: 'Awards' }).click();
    await page.getByRole('row', { name: /^2m/ }).getByRole('button').nth(2).click();
    await expect(page.getByRole('row', { name: 'Finland OH2XYZ 2026-11-01 ✓' })).toBeVisible();
    await shoot('awards');

    await page.getByRole('tab', { name: 'Backups' }).click();
    await page
      .getByRole('row', { name: /By hand/ })
      .getByRole('button')
      .click();
    await shoot('backups');
    await press(page, 'Replace the log with 601 contacts');
    await expect(page.getByRole('row', { name: /Before a restore 602/ })).toBeVisible();
    await page.getByRole('tab', { name: 'Contacts' }).click();
    await expect(page.getByText('601 contacts', { exact: true })).toBeVisible();

    // Electron answers a download with the system's own dialog.
    if (host === 'electron') return;
    await page.getByRole('tab', { name: 'Files' }).click();
    await page.getByLabel('Format').selectOption('cabrillo');
    await page.getByLabel('First day').fill('2026-10-31');
    const [download] = await Promise.all([page.waitForEvent('download'), press(page, 'Export')]);
    expect(readFileSync(await download.path(), 'latin1').match(/^QSO:.*/gm)).toEqual([
      expect.stringContaining('W6XYZ'),
    ]);
  });

  test(`${host}: the first run takes call, locator and log from WSJT-X`, async ({ open }, info) => {
    test.skip(process.platform === 'darwin', 'WSJT-X has no folder there that a test may fill');
    const home = info.outputPath('home');
    const ini = '[Common]\r\nMode=Q65\r\n[Configuration]\r\nMyCall=DL1ABC\r\nMyGrid=JO62qm\r\n';
    mkdirSync(join(home, 'WSJT-X'), { recursive: true });
    for (const path of ['WSJT-X.ini', 'WSJT-X/WSJT-X.ini']) writeFileSync(join(home, path), ini);
    writeFileSync(join(home, 'WSJT-X/wsjtx_log.adi'), adifOf([{ PROP_MODE: null }], 'WSJT-X ADIF Export<eh>\n'));
    const { page } = await open(host, { env: { XDG_CONFIG_HOME: home, XDG_DATA_HOME: home, LOCALAPPDATA: home } });
    await page.getByLabel('Take DL1ABC, JO62QM and the log from WSJT-X').check();
    await page.getByLabel('were by EME').check();
    await expect(page.getByLabel('Callsign')).toHaveValue('DL1ABC');
    await page.screenshot({ path: info.outputPath('offer.png') });
    await press(page, 'Set up my station');
    await page.getByLabel("Send WSJT-X's UDP messages").scrollIntoViewIfNeeded();
    await page.screenshot({ path: info.outputPath('settings.png') });
    await press(page, 'Log');
    await expect(page.getByRole('row', { name: /W6XYZ 2m JT65 EME/ })).toBeVisible();
  });
}

test('browser: a remote console needs the token, and a second one only watches', async ({ open }, info) => {
  mkdirSync(info.outputPath(), { recursive: true });
  const { args } = remoteArguments(info.outputPath());
  const { page, server } = await open('browser', { settings, args, expectedError: /WebSocket|401/ });
  const signIn = async (tab, token) => {
    await tab.getByLabel('Access token').fill(token);
    await press(tab, 'Connect');
  };
  await signIn(page, 'a guess');
  await expect(page.getByRole('alert')).toContainText("not this station's token");
  await page.screenshot({ path: info.outputPath('sign-in.png') });
  await signIn(page, TOKEN);
  await press(page, 'Take control');
  await expect(page.getByText('You hold the transmitter')).toBeVisible();

  const other = await page.context().browser().newPage({ viewport: page.viewportSize(), ignoreHTTPSErrors: true });
  await other.goto(server.url);
  await signIn(other, TOKEN);
  await press(other, 'Enable Tx');
  await expect(other.getByRole('alert')).toContainText('Another console');
  await other.screenshot({ path: info.outputPath('watching.png') });
  await page.close();
  await expect(other.getByText('Nobody holds the transmitter')).toBeVisible();
});
