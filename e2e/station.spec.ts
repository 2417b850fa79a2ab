import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect } from '@playwright/test';
import { plugIn, relayBoard } from '../test/simulators/pty.ts';
import { icom, Radio } from '../test/simulators/radios.ts';
import { CODEC_SETTING, soundCards } from '../test/simulators/sound-cards.ts';
import { findProgram } from '../test/support/programs.ts';
import { HOSTS, need, test } from './console.ts';

const RECORDING = resolve(import.meta.dirname, '../../shared/recordings/DL7UAE_040308_002400.wav');
const settings = { myCall: 'K1ABC', myGrid: 'FN42', profiles: { '2m': { mode: 'JT65B' } } };

for (const host of HOSTS) {
  test(`${host}: a station is set up by clicking, tunes, and halts on Esc`, async ({ open }, info) => {
    need(findProgram('socat'), 'socat');
    const dir = info.outputPath('shack');
    mkdirSync(dir, { recursive: true });
    const [radio, board] = [new Radio(), relayBoard('lcus')];
    const ports = [await plugIn(join(dir, 'cat'), icom(radio)), await plugIn(join(dir, 'relays'), board)];
    try {
      const { page, dataDir } = await open(host, { settings, env: soundCards(dir).env });
      const section = (name) => page.getByRole('region', { name, exact: true });
      await page.getByRole('button', { name: 'Settings' }).click();
      for (const side of ['Input', 'Output'])
        await section('Sound').getByLabel(side, { exact: true }).selectOption(CODEC_SETTING);
      await section('Sound').getByRole('button', { name: 'Save' }).click();

      await section('Radio').getByLabel('Control').selectOption('serial');
      await section('Radio').getByLabel('Serial port').fill(join(dir, 'none'));
      await section('Radio').getByRole('button', { name: /test/i }).click();
      await expect(section('Radio')).toContainText('is not there');
      await section('Radio').getByLabel('Serial port').fill(ports[0].path);
      await section('Radio').getByRole('button', { name: /test/i }).click();
      await expect(section('Radio')).toContainText(/Icom IC-9700 on .* answered: 144\.\d+ MHz/);
      await page.screenshot({ path: info.outputPath('settings.png') });

      const sequencer = section('T/R sequencer for 2m');
      for (const number of [1, 2, 3]) {
        await sequencer.getByRole('button', { name: 'Add stage' }).click();
        const stage = sequencer.getByRole('group', { name: `stage ${number}` });
        await stage.getByLabel('Output').selectOption('lcus');
        await stage.getByLabel('Port').fill(ports[1].path);
      }
      await sequencer.getByRole('button', { name: 'Save' }).click();
      await expect(sequencer).toContainText('Saved');
      await page.screenshot({ path: info.outputPath('sequencer.png') });
      expect(JSON.parse(readFileSync(join(dataDir, 'settings.json'), 'utf8')).profiles['2m'].stages).toHaveLength(3);

      await page.keyboard.press('Alt+O');
      await expect(page.getByLabel('Station state')).toHaveText('RX');
      await expect(page.getByRole('button', { name: '✓ Out' })).toBeVisible();
      await page.getByRole('button', { name: 'Tune' }).click();
      await expect(page.getByLabel('T/R stages')).toHaveText('Preamplifier TxAntenna relay TxAmplifier TxRadio Tx');
      expect([radio.keyed, board.energised]).toEqual([true, { 1: false, 2: false, 3: true }]);

      radio.ignoresUnkey = 1000;
      await page.getByLabel('DX call').press('Escape');
      await expect(page.getByRole('alert').first()).toContainText('The radio may still be transmitting');
      await page.screenshot({ path: info.outputPath('alarm.png') });
      radio.ignoresUnkey = 0;
      await expect(page.getByLabel('Station state')).toHaveText('RX');
      expect(radio.keyed).toBe(false);

      await page.getByRole('button', { name: 'Tune' }).click();
      await expect(page.getByLabel('Station state')).toHaveText('TUNE');
      await ports[0].unplug();
      const confirmation = page.getByRole('button', { name: 'The radio is not transmitting' });
      await expect(confirmation).toBeVisible();
      await page.screenshot({ path: info.outputPath('cat-lost.png') });
      expect(board.energised).toEqual({ 1: false, 2: false, 3: true });
      await confirmation.click();
      await expect.poll(() => board.energised).toEqual({ 1: true, 2: true, 3: false });

      await page.getByRole('button', { name: 'Settings' }).click();
      const profile = section('Profile for 2m');
      for (const [offsetMhz, preview] of [
        ['-116', 'will read 28.120000 MHz'],
        ['116', 'would put the radio on 260.120000 MHz. With a minus sign it gives 28.120000 MHz'],
      ]) {
        await profile.getByLabel('Transverter offset, MHz').fill(offsetMhz);
        await page.keyboard.press('Enter');
        await expect(profile.getByLabel("Radio's dial")).toContainText(preview);
      }
      await profile.screenshot({ path: info.outputPath('transverter.png') });
    } finally {
      await Promise.all(ports.map((port) => port.unplug()));
    }
  });

  test(`${host}: a recording is decoded, and text is shown as it will be sent`, async ({ open }, info) => {
    need(existsSync(RECORDING), 'The reference recording');
    const { page, server } = await open(host, { settings });
    const picker = page.locator('input[type=file]');
    await picker.setInputFiles({ name: '<b>notes.wav', mimeType: 'audio/wav', buffer: Buffer.from('Dear diary') });
    await expect(page.getByRole('alert')).toContainText('Cannot read <b>notes.wav: it is not a WAV audio file');
    await picker.setInputFiles(RECORDING);
    await expect(page.getByRole('row', { name: /K1JT DL7UAE JO62/ })).toBeVisible();

    await page.getByLabel('Doppler').selectOption('constantOnMoon');
    await expect(page.getByRole('row', { name: /Rx dial, by hand 144\.1\d\d.\d\d\d [+-]?\d+ Hz/ })).toBeVisible();
    await page.getByLabel('Free text').fill('thanks for the contact');
    await expect(page.getByText('Will be sent as “THANKS FOR TH”')).toBeVisible();
    await page.screenshot({ path: info.outputPath('no-hardware.png') });
    if (!server) return;
    await server.stop('SIGTERM');
    await expect(page.getByRole('alert').first()).toContainText('No connection to the station');
  });
}
