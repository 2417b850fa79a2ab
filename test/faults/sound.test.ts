import { describe, expect, test } from 'vitest';
import { CODEC, CODEC_SETTING, SPEAKERS } from '../simulators/sound-cards.ts';
import { openShack } from './shack.ts';

const RENUMBERED = { name: 'USB Audio CODEC: - (hw:2,0)' };
const patch = { audio: { input: CODEC_SETTING } };
const both = (wanted) => (state) => state.health.input.state === wanted && state.health.output.state === wanted;
const cardsPlayed = (shack) => [...new Set(shack.sound.played().map(({ name }) => name))];

describe.concurrent('the sound card', () => {
  test('is missing at the start, comes, is unplugged in Rx, and comes back under another number', async (context) => {
    const shack = await openShack(context, { cards: [SPEAKERS], patch });
    await shack.when((state) => both('fault')(state) && state.tx.hold.includes('is not there'));
    await expect(shack.do('tune', { on: true })).rejects.toThrow('is not there');
    shack.sound.plug([SPEAKERS, CODEC]);
    await shack.when(both('ok'));
    shack.sound.plug([SPEAKERS]);
    await shack.when(both('fault'));
    shack.sound.plug([RENUMBERED, SPEAKERS]);
    await shack.when(both('ok'));
    await shack.tune();
    expect(cardsPlayed(shack)).toEqual([RENUMBERED.name]);
    expect([shack.saved, shack.station.settings.audio.output]).toEqual([[], CODEC_SETTING]);
  });

  test('is unplugged in Tx: PTT drops, its twin stays silent, and it recovers', async (context) => {
    const cards = [SPEAKERS, CODEC, RENUMBERED];
    const shack = await openShack(context, { cards, patch: { audio: { output: `${CODEC.name} (exactly)` } } });
    await shack.tune();
    shack.sound.plug([SPEAKERS, RENUMBERED]);
    await shack.when(({ tx }) => tx.phase === 'receiving' && tx.hold?.includes('is not there'));
    expect(shack.radio.keyed).toBe(false);
    shack.sound.plug(cards);
    await shack.tune();
    expect(cardsPlayed(shack)).toEqual([CODEC.name]);
  });
});
