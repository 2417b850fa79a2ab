/** What is remembered for each band. */
import { z } from 'zod';
import { isQ65, type Mode, MODES } from '../modes.ts';
import { PROTOCOLS } from '../protocol.ts';
import { DOPPLER_METHODS } from '../moon/doppler-methods.ts';
import { type Band, bandOf, BANDS } from '../station/bands.ts';
import { stageSchema } from './hardware.ts';

type Starter = readonly [mhz: number, antenna: string, gainDbi: number, beamwidthDeg: number, powerWatts: number];

/** Activity frequencies and the stations of ARRL Handbook 2010, Table 30.3. The bands that it leaves out are scaled. */
const STARTERS: Record<Band, Starter> = {
  '6m': [50.19, '4 × 12 m Yagis', 19.7, 18.8, 1200],
  '2m': [144.12, '4 × 6 m Yagis', 21, 15.4, 500],
  '1.25m': [222.065, '4 × 6 m Yagis', 22.5, 13, 500],
  '70cm': [432.065, '4 × 6 m Yagis', 25, 10.5, 250],
  '33cm': [902.065, '3 m dish', 26.4, 7.9, 200],
  '23cm': [1296.065, '3 m dish', 29.5, 5.5, 160],
  '13cm': [2304.1, '3 m dish', 34.5, 3.1, 60],
  '9cm': [3400.1, '2 m dish', 34.8, 3, 120],
  '6cm': [5760.1, '2 m dish', 39.2, 1.8, 60],
  '3cm': [10_368.1, '2 m dish', 44.3, 1, 25],
  '1.25cm': [24_048.1, '2 m dish', 51.6, 0.44, 25],
  '6mm': [47_088.1, '2 m dish', 57.4, 0.22, 25],
};

const offsetHz = z.int().min(-48e9).max(48e9);
export const TX_AUDIO_HZ = { min: 300, max: 2500 } as const;

/** What each mode keeps for itself. */
const modeSettingsSchema = z.strictObject({
  useShorthand: z.boolean(),
  txAudioHz: z.int().min(TX_AUDIO_HZ.min).max(TX_AUDIO_HZ.max),
  rxAudioHz: z.int().min(0).max(4100),
  toleranceHz: z.int().min(5).max(1000),
});
type ModeSettings = z.infer<typeof modeSettingsSchema>;

const profileSchema = z.strictObject({
  /** The sked frequency on the air, on which we listen. */
  frequencyHz: z.int(),
  /** Added for transmitting: 16 MHz to listen on 2304 and send on 2320. */
  txShiftHz: offsetHz,
  /** The radio's dial less the frequency on the air. */
  transverterOffsetHz: offsetHz,
  /** Null where one transverter serves both ways. */
  txTransverterOffsetHz: offsetHz.nullable(),
  dopplerMethod: z.enum(DOPPLER_METHODS),
  mode: z.enum(MODES),
  ...modeSettingsSchema.shape,
  /** As they were when each was last left. */
  otherModes: z.partialRecord(z.enum(MODES), modeSettingsSchema),
  antenna: z.string().max(80),
  gainDbi: z.number().min(0).max(80),
  beamwidthDeg: z.number().min(0.05).max(90),
  powerWatts: z.number().positive().max(100_000),
  /** In the order of switching to transmit. The radio follows the last. */
  stages: z.array(stageSchema).max(6),
});
export type Profile = z.infer<typeof profileSchema>;

function starterModeSettings(mode: Mode, frequencyHz: number): ModeSettings {
  if (!isQ65(mode)) return { useShorthand: frequencyHz < 1e9, txAudioHz: 1270, rxAudioHz: 1270, toleranceHz: 50 };
  const audioHz = PROTOCOLS[mode].bandwidthHz > 1000 ? 700 : PROTOCOLS[mode].bandwidthHz > 500 ? 1000 : 1500;
  return { useShorthand: false, txAudioHz: audioHz, rxAudioHz: audioHz, toleranceHz: 100 };
}

/** Puts the present mode's settings by, and brings out those of another. */
export function withMode(profile: Profile, mode: Mode): Profile {
  const { useShorthand, txAudioHz, rxAudioHz, toleranceHz } = profile;
  const { [mode]: kept, ...others } = {
    ...profile.otherModes,
    [profile.mode]: { useShorthand, txAudioHz, rxAudioHz, toleranceHz },
  };
  return { ...profile, ...(kept ?? starterModeSettings(mode, profile.frequencyHz)), mode, otherModes: others };
}

/** The wider the libration spread, the wider the submode. */
function starterMode(mhz: number): Mode {
  return mhz < 400 ? 'Q65-60A' : mhz < 1000 ? 'Q65-60B' : mhz < 3000 ? 'Q65-60C' : mhz < 20_000 ? 'Q65-60D' : 'Q65-60E';
}

function starterProfile(band: Band, givenMode: unknown): Profile {
  const [mhz, antenna, gainDbi, beamwidthDeg, powerWatts] = STARTERS[band];
  const mode = MODES.find((each) => each === givenMode) ?? starterMode(mhz);
  return {
    frequencyHz: Math.round(1e6 * mhz),
    txShiftHz: 0,
    transverterOffsetHz: 0,
    txTransverterOffsetHz: null,
    dopplerMethod: mhz < 400 ? 'none' : 'constantOnMoon',
    mode,
    ...starterModeSettings(mode, 1e6 * mhz),
    otherModes: {},
    antenna,
    gainDbi,
    beamwidthDeg,
    powerWatts,
    stages: [],
  };
}

type ProfileSchema = z.ZodPrefault<z.ZodType<Profile>>;

/** Whatever is left out comes from the band's starter profile. */
function profileSchemaFor(band: Band): ProfileSchema {
  const filled = (given: unknown = {}): unknown =>
    given && typeof given === 'object' ? { ...starterProfile(band, 'mode' in given && given.mode), ...given } : given;
  const checked = profileSchema
    .refine(({ frequencyHz }) => bandOf(frequencyHz) === band, {
      path: ['frequencyHz'],
      error: `outside the ${band} band`,
    })
    .refine(({ frequencyHz, txShiftHz }) => bandOf(frequencyHz + txShiftHz), {
      path: ['txShiftHz'],
      error: 'this would transmit outside the amateur bands',
    });
  return z.preprocess(filled, checked).prefault({});
}

export const profilesSchema = z.strictObject(
  Object.fromEntries(BANDS.map((band) => [band, profileSchemaFor(band)])) as Record<Band, ProfileSchema>,
);
