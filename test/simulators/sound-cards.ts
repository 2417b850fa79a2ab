/** The test's side of portaudio.js. */
import { readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

export const CODEC = { name: 'USB Audio CODEC: - (hw:1,0)' };
export const CODEC_SETTING = 'USB Audio CODEC: - (hw:*,0)';
export const SPEAKERS = { name: 'HDA Intel PCH: Analog (hw:0,0)' };

export function soundCards(dir, cards = [SPEAKERS, CODEC]) {
  const plug = (list) => {
    writeFileSync(join(dir, 'cards.new'), JSON.stringify(list));
    renameSync(join(dir, 'cards.new'), join(dir, 'cards.json'));
  };
  plug(cards);
  writeFileSync(join(dir, 'played'), '');
  return {
    plug,
    env: { SOUND_DIR: dir, LIBRATION_AUDIO_MODULE: join(import.meta.dirname, 'portaudio.js') },
    played: () =>
      readFileSync(join(dir, 'played'), 'utf8')
        .split('\n')
        .slice(0, -1)
        .map((line) => JSON.parse(line)),
  };
}
