import { Command } from 'commander';
import { utcTimeOfDay } from '../../shared/base/text.ts';
import { parseMessage } from '../../shared/contact/parse-message.ts';
import type { Contact } from '../../shared/contact/record.ts';
import { practiceSnrSchema } from '../../shared/contract/commands.ts';
import type { EngineEvent, Line } from '../../shared/contract/events.ts';
import { parseSettings } from '../../shared/contract/settings.ts';
import { type Mode, periodStartOf } from '../../shared/modes/modes.ts';
import { PROTOCOLS } from '../../shared/modes/protocol.ts';
import { jsonOption, modeOption, numberFrom } from './arguments.ts';
import { decodeText, print } from './output.ts';

interface Options {
  readonly mode: Mode;
  readonly snr: number;
  readonly seed: number;
  readonly json?: boolean;
}

const MAX_PERIODS = 30;
const EPOCH_UTC_MS = Date.UTC(2026, 0, 1);
const DAY_MS = 86_400_000;
/** A period is printed this long after its decode starts, which is before the next transmission is set in motion. */
const REVIEW_AFTER_MS = 300;

function printPeriod(json: boolean | undefined, periodUtcMs: number, lines: readonly Line[]): void {
  const sent = lines.find(({ kind }) => kind === 'sent')?.message ?? null;
  const heard = lines.filter((line) => line.kind === 'heard');
  const decodes = heard.map(({ snrDb, dtSeconds, frequencyHz, message, assist, periods }) => ({
    periods,
    snrDb,
    dtSeconds,
    frequencyHz,
    message,
    assist,
  }));
  const text = sent ? `Tx ${' '.repeat(22)} ${sent}` : `Rx ${heard.map(decodeText).join('; ') || 'nothing copied'}`;
  print(json, { utc: new Date(periodUtcMs).toISOString(), sent, decodes }, `${utcTimeOfDay(periodUtcMs, 8)} ${text}`);
}

async function practise({ mode, snr, seed, json }: Options): Promise<void> {
  // The other commands start sooner for not loading these.
  const { Practice } = await import('../practice/practice.ts');
  const { DecoderPool } = await import('../decoder/decoder-pool.ts');
  const { sleep } = await import('../device/clock.ts');
  const decoder = new DecoderPool();
  const contacts: Contact[] = [];
  let lines: Line[] = [];
  const practice = new Practice({
    decoder,
    seed,
    snrDb: snr,
    speed: Infinity,
    fromUtcMs: EPOCH_UTC_MS + (Math.abs(seed) % 365) * DAY_MS,
    settings: parseSettings({
      myCall: 'K1ABC',
      myGrid: 'FN42',
      profiles: { '2m': { mode, dopplerMethod: 'constantOnMoon' } },
    }),
    saveContact: (contact) => contacts.push(contact),
    savePeriod: async () => undefined,
    emit: (event: EngineEvent) => event.type === 'lines' && lines.push(...event.lines),
  });
  const { station, clock } = practice;
  const { periodMs, decodeAtMs } = PROTOCOLS[mode];
  const firstUtcMs = periodStartOf(clock.utcMs(), periodMs) + periodMs;
  for (let count = 0; count < MAX_PERIODS; count++) {
    const periodUtcMs = firstUtcMs + count * periodMs;
    await sleep(clock, periodUtcMs + decodeAtMs + REVIEW_AFTER_MS - clock.utcMs());
    printPeriod(json, periodUtcMs, lines);
    const { qso } = station.state;
    if (qso.outcome !== 'open' && !qso.nextMessage) break;
    const cq =
      !qso.dxCall && lines.find(({ kind, message }) => kind === 'heard' && parseMessage(message)?.step === 'cq');
    if (cq) await station.perform({ type: 'answer', lineId: cq.id });
    // Enabling Tx again, as an operator would, keeps the watchdog from running out.
    else if (qso.dxCall) await station.perform({ type: 'enableTx', enabled: true });

    lines = [];
  }
  await practice.close();
  await decoder.close();
  const logged = contacts.at(-1);
  if (!logged) throw new Error(`No contact was made in ${MAX_PERIODS} periods at ${snr} dB`);
  print(
    json,
    { logged },
    `Logged ${logged.call} in ${logged.grid}: sent ${logged.reportSent}, received ${logged.reportReceived}`,
  );
}

export const practiceCommand = new Command('practice')
  .description('make a whole contact over a simulated Moon path, at full speed')
  .addOption(modeOption().default('JT65B'))
  .option(
    '--snr <db>',
    'signal to noise in 2500 Hz',
    numberFrom(practiceSnrSchema.minValue!, practiceSnrSchema.maxValue!),
    -20,
  )
  .option(
    '--seed <n>',
    'chooses the partner, the day, the fading and the noise',
    numberFrom(-Number.MAX_SAFE_INTEGER, Number.MAX_SAFE_INTEGER, { whole: true }),
    1,
  )
  .addOption(jsonOption())
  .action(practise);
