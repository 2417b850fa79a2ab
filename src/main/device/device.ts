/** What all devices have in common. */

export interface Device {
  /** What answered, for the operator. */
  readonly name: string;
  close(): Promise<void>;
}

/** Called if the device goes away by itself. */
export type OnLost = (error: Error) => void;

/** The device understood, and said no. The link to it is sound. */
export class Refusal extends Error {}

/** Turns a refusal into null. */
export async function unlessRefused<T>(attempt: Promise<T>): Promise<T | null> {
  try {
    return await attempt;
  } catch (error) {
    if (error instanceof Refusal) return null;
    throw error;
  }
}

/** A serial control line, or a relay on a board. It opens and closes de-energised. */
export interface Switch extends Device {
  set(energised: boolean): Promise<void>;
  /** Lets go of the port, and leaves the relay as it is. Only a relay board can do that. */
  detach?(): Promise<void>;
}

export interface Sense extends Device {
  isHigh(): Promise<boolean>;
}
