/** The radios that can be driven over a serial port: one record each, read by the driver of its protocol. */

interface Model {
  readonly name: string;
  readonly retunesWhileKeyed: boolean;
}

export interface IcomModel extends Model {
  readonly protocol: 'icom';
  readonly address: number;
  /** Has commands 25 and 26, which reach the VFO that is not selected. Split needs them. */
  readonly reachesOtherVfo: boolean;
  readonly hasDataMode: boolean;
}

export interface TextModel extends Model {
  readonly protocol: 'kenwood' | 'yaesu';
  /** Elecraft speaks Kenwood's protocol, with mode commands of its own. */
  readonly isElecraft?: boolean;
  readonly frequencyDigits: number;
  readonly usb: string;
  readonly dataUsb: string;
  readonly key: string;
  /** Keys the rear or USB audio input in place of the microphone. */
  readonly keyData: string;
  readonly splitOn: string;
  readonly splitOff: string;
}

export type RigModel = IcomModel | TextModel;

function icom(name: string, address: number, special: Partial<IcomModel> = {}): IcomModel {
  return {
    protocol: 'icom',
    name,
    address,
    reachesOtherVfo: true,
    hasDataMode: true,
    retunesWhileKeyed: true,
    ...special,
  };
}

function kenwood(name: string, special: Partial<TextModel> = {}): TextModel {
  // FR may cancel split, so it goes first.
  const commands = {
    usb: 'MD2;',
    dataUsb: 'MD2;',
    key: 'TX;',
    keyData: 'TX;',
    splitOn: 'FR0;FT1;',
    splitOff: 'FR0;FT0;',
  };
  return { protocol: 'kenwood', name, frequencyDigits: 11, retunesWhileKeyed: true, ...commands, ...special };
}

function yaesu(name: string, special: Partial<TextModel> = {}): TextModel {
  // Where FT2 and FT3 exist, FT0 and FT1 toggle.
  const commands = { usb: 'MD02;', dataUsb: 'MD0C;', key: 'TX1;', keyData: 'TX1;', splitOn: 'FT3;', splitOff: 'FT2;' };
  return { protocol: 'yaesu', name, frequencyDigits: 9, retunesWhileKeyed: true, ...commands, ...special };
}

const TS_590 = { usb: 'MD2;DA0;', dataUsb: 'MD2;DA1;', keyData: 'TX1;' };
const ELECRAFT = { isElecraft: true, dataUsb: 'MD6;DT0;' };
const SPLIT_COMMAND = { splitOn: 'ST1;', splitOff: 'ST0;' };

export const RIG_MODELS = {
  'IC-9700': icom('Icom IC-9700', 0xa2),
  'IC-910': icom('Icom IC-910', 0x60, { reachesOtherVfo: false, hasDataMode: false }),
  'IC-705': icom('Icom IC-705', 0xa4),
  'IC-905': icom('Icom IC-905', 0xac),
  'TS-2000': kenwood('Kenwood TS-2000'),
  'TS-480': kenwood('Kenwood TS-480', { keyData: 'TX1;' }),
  'TS-590': kenwood('Kenwood TS-590S and SG', TS_590),
  K3: kenwood('Elecraft K3 and K3S', ELECRAFT),
  KX3: kenwood('Elecraft KX3', ELECRAFT),
  K4: kenwood('Elecraft K4', ELECRAFT),
  'FT-991': yaesu('Yaesu FT-991 and 991A'),
  'FT-891': yaesu('Yaesu FT-891', SPLIT_COMMAND),
  'FT-710': yaesu('Yaesu FT-710', SPLIT_COMMAND),
  FTDX10: yaesu('Yaesu FTDX10', SPLIT_COMMAND),
  'FT-450': yaesu('Yaesu FT-450', { frequencyDigits: 8, splitOn: 'FT1;', splitOff: 'FT0;' }),
  'FT-950': yaesu('Yaesu FT-950', { frequencyDigits: 8 }),
  FTDX3000: yaesu('Yaesu FTDX3000', { frequencyDigits: 8, retunesWhileKeyed: false }),
} as const satisfies Record<string, RigModel>;

export type RigModelId = keyof typeof RIG_MODELS;
export const RIG_MODEL_IDS = Object.keys(RIG_MODELS) as [RigModelId, ...RigModelId[]];
