import { mkdirSync } from 'node:fs';
import { expect } from '@playwright/test';
import { CODEC, CODEC_SETTING, soundCards, SPEAKERS } from '../test/simulators/sound-cards.ts';
import { test } from './console.ts';

const settings = { myCall: 'K1ABC', myGrid: 'FN42HN' };
const button = (page, name) => page.getByRole('button', { name, exact: true });

/** Lets a test hold back the console's commands, as a slow link would. The page then shows what is no longer so. */
async function slowLink(page) {
  await page.evaluate(() => {
    const { send } = WebSocket.prototype;
    const held = [];
    WebSocket.prototype.send = function (text) {
      held.push(() => send.call(this, text));
    };
    window.releaseCommands = () => {
      WebSocket.prototype.send = send;
      for (const release of held) release();
    };
  });
  return () => page.evaluate(() => window.releaseCommands());
}

async function enter(field, text) {
  await field.fill(text);
  await field.press('Enter');
}

test('no control undoes another, messages are edited, and Halt is never blocked', async ({ open }) => {
  const { page, server } = await open('browser', { settings, expectedError: /WebSocket|CONNECTION_REFUSED/ });
  const tuning = page.getByRole('region', { name: 'Tuning' });
  const dxCall = page.getByLabel('DX call');
  const tx2 = page.getByLabel('Tx2 message');
  const enableTx = page.getByRole('button', { name: 'Enable Tx' });

  await test.step('changes that are made faster than the engine answers', async () => {
    await enter(dxCall, 'w6xyz');
    await expect(tx2).toHaveValue('W6XYZ K1ABC -20');
    const release = await slowLink(page);
    await enter(tuning.getByLabel('MHz'), '1296,070');
    await tuning.getByLabel('Mode').selectOption('Q65-30B');
    await button(page, 'Rx up').dblclick();
    await button(page, 'Set Tx to the Rx frequency').click();
    await enter(dxCall, 'g4abc');
    await enter(page.getByLabel('Grid', { exact: true }), 'io91');
    await release();
    await expect(page.getByLabel('Grid', { exact: true })).toHaveValue('IO91');
    await expect(dxCall).toHaveValue('G4ABC');
    await expect(tuning.getByLabel('Band')).toHaveValue('23cm');
    await expect(tuning.getByLabel('Mode')).toHaveValue('Q65-30B');
    await expect(tuning.getByLabel('Tx Hz')).toHaveValue('1520');
    await expect(page.getByRole('region', { name: 'Moon' })).toContainText(/^Common window/);
  });

  await test.step('a box never goes on showing text that would not be sent', async () => {
    await enter(tx2, 'thanks for the contact');
    await expect(page.getByText('That would be sent as "THANKS FOR TH"')).toBeVisible();
    await tx2.blur();
    await expect(tx2).toHaveValue('G4ABC K1ABC -20');
    await tx2.fill('g4abc k1abc r-05');
    await page.keyboard.press('Alt+2');
    await expect(button(page, 'Tx2 G4ABC K1ABC R-05')).toHaveAttribute('aria-pressed', 'true');
    await button(page, 'as Tx3').click();
    await expect(tx2).toHaveValue('G4ABC K1ABC -20');
  });

  await test.step('macros and memories', async () => {
    await button(page, 'Macros').click();
    await enter(page.getByLabel('New macro'), 'tu $dxcall');
    await button(page, 'TU G4ABC').click();
    await expect(page.locator('.free-text .next input')).toHaveValue('TU G4ABC');
    await button(page, 'Memories').click();
    await page.getByRole('button', { name: /^Store 1296.070/ }).click();
    await tuning.getByLabel('Band').selectOption('2m');
    await expect(tuning.getByLabel('MHz')).toHaveValue('144.120');
    await page.getByRole('button', { name: /^1296.070.* Q65-30B/ }).click();
    await expect(tuning.getByLabel('MHz')).toHaveValue('1296.070');
  });

  await test.step('Halt and Esc work over a dialog', async () => {
    for (const halt of [
      () => page.getByRole('button', { name: 'Halt' }).click(),
      () => page.keyboard.press('Escape'),
      // This is all that the page sees of the key while a drop-down list is open.
      () => page.keyboard.up('Escape'),
    ]) {
      await enableTx.click();
      await expect(enableTx).toHaveAttribute('aria-pressed', 'true');
      await page.keyboard.press('F1');
      await expect(page.getByRole('dialog')).toContainText('Tx1 to Tx6');
      await halt();
      await expect(page.locator('.arm').first()).toHaveAttribute('aria-pressed', 'false');
      await page.keyboard.press('Escape');
      await expect(page.getByRole('dialog')).toBeHidden();
    }
  });

  await test.step('a pane keeps its size', async () => {
    const widthPx = async () => Math.round((await page.getByRole('region', { name: 'Moon' }).boundingBox()).width);
    const beforePx = await widthPx();
    await page.locator('#operate-lower-moon + [role=separator]').press('ArrowRight');
    await expect.poll(widthPx).toBeGreaterThan(beforePx);
    const afterPx = await widthPx();
    await page.reload();
    await expect.poll(widthPx).toBe(afterPx);
  });

  await test.step('an alarm that comes during a click shows at once, and moves nothing until the click is over', async () => {
    const heightPx = async () => (await page.getByRole('main').boundingBox()).height;
    const beforePx = await heightPx();
    await dxCall.hover();
    await page.mouse.down();
    await server.stop('SIGTERM');
    await expect(page.getByText('No connection to the station')).toBeInViewport({ ratio: 1 });
    expect(await heightPx()).toBe(beforePx);
    await page.mouse.up();
    await expect.poll(heightPx).toBeLessThan(beforePx);
  });
});

test('a whole practice contact is made by keyboard', { tag: '@slow' }, async ({ open }) => {
  const { page } = await open('browser');
  const { keyboard } = page;
  const tabTo = async (control, key = 'Tab') => {
    for (let presses = 0; presses < 40 && !(await control.evaluate((each) => each.matches(':focus'))); presses++)
      await keyboard.press(key);
    await expect(control).toBeFocused();
  };
  await expect(page.getByLabel('Callsign')).toBeFocused();
  await keyboard.type('k1abc');
  await tabTo(page.getByLabel('Locator'));
  await keyboard.type('fn42hn');
  await tabTo(button(page, 'Practise without a radio'));
  await keyboard.press('Enter');

  const practice = page.getByRole('region', { name: 'Practice' });
  await expect(practice).toContainText('Wait for');
  await tabTo(page.getByLabel('Speed'), 'Shift+Tab');
  await keyboard.press('End');
  await expect(practice).toContainText('double-click the CQ', { timeout: 90_000 });
  await keyboard.press('Alt+A');
  await keyboard.press('Enter');
  await expect(page.getByLabel('Tx status')).toHaveText(/^\w+XYZ is in the log$/, { timeout: 150_000 });
  await expect(practice).toContainText('You have worked');
  const toYou = page.getByRole('region', { name: 'To you' });
  await expect(toYou).toContainText(/K1ABC \w+XYZ RRR/);
  await expect(toYou).not.toContainText('CQ');
  await keyboard.press('Alt+E');
  await expect(toYou).not.toContainText('RRR');
  await keyboard.press('Alt+L');
  await expect(page.getByRole('row', { name: /XYZ/ })).toHaveCount(1);
});

test(
  'CW is heard in the browser, but never through the radio or while it transmits',
  { tag: '@slow' },
  async ({ open }, info) => {
    mkdirSync(info.outputPath(), { recursive: true });
    const cards = soundCards(info.outputPath(), [SPEAKERS, { ...CODEC, isDefault: true }]);
    const audio = { input: CODEC_SETTING, output: CODEC_SETTING };
    const { page } = await open('browser', { settings: { ...settings, audio }, env: cards.env });
    await page.evaluate(() => {
      window.played = { blocks: 0, peak: 0 };
      const { start } = AudioBufferSourceNode.prototype;
      AudioBufferSourceNode.prototype.start = function (when) {
        window.played.blocks++;
        window.played.peak = Math.max(window.played.peak, ...this.buffer.getChannelData(0));
        start.call(this, when);
      };
    });
    const played = () => page.evaluate(() => window.played);
    await button(page, 'Chimes').click();
    await page.getByLabel('A station calls you').check();
    await expect(page.getByText('default sound output is the one that feeds the radio')).toBeVisible();
    await button(page, 'Try').first().click();
    await button(page, 'Chimes').click();
    await page.getByRole('region', { name: 'Tuning' }).getByLabel('Mode').selectOption('CW-60');
    // The fine waterfall is painted from the same audio.
    const isPainted = (canvas) => canvas.getContext('2d').getImageData(0, 1, 1, 1).data[3] > 0;
    await expect.poll(() => page.locator('.fine-waterfall canvas').evaluate(isPainted)).toBe(true);
    expect((await played()).blocks).toBe(0);

    cards.plug([{ ...SPEAKERS, isDefault: true }, CODEC]);
    await button(page, 'Check again').click();
    await expect.poll(async () => (await played()).peak).toBeGreaterThan(0.02);

    await button(page, 'Practice').click();
    await expect(page.getByLabel('Station state')).toHaveText('RX');
    await expect(async () => {
      await page.getByRole('button', { name: 'Tune' }).click();
      await expect(page.getByLabel('Station state')).toHaveText('TUNE', { timeout: 5000 });
    }).toPass();
    const { blocks } = await played();
    await button(page, 'Chimes').click();
    await button(page, 'Try').first().click();
    expect((await played()).blocks).toBe(blocks);
    await page.keyboard.press('Escape');
    await expect(page.getByLabel('Station state')).toHaveText('RX');
    await button(page, 'Chimes').click();
    await button(page, 'Try').first().click();
    expect((await played()).blocks).toBeGreaterThan(blocks);
  },
);
