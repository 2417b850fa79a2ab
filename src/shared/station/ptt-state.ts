/**
 * What is known of whether the radio is keyed, as a pure state machine. Once it may have been keyed, it counts as
 * transmitting until a reading says otherwise, or the operator does. No change of settings, and no restart, can do that.
 */

/** How the radio was keyed. */
export interface Keying {
  /** The PTT method and the radio's connection, as text that changes whenever they do. */
  readonly wiring: string;
  readonly isByCat: boolean;
}

export type PttState =
  /** It has not been read yet, and nothing suggests that it is keyed. */
  | { readonly phase: 'unread' }
  | { readonly phase: 'receiving' }
  /** We keyed it, or we are unkeying it and it reports transmit. */
  | { readonly phase: 'keyed'; readonly keying: Keying | null }
  /** It reports transmit while we are in receive: a microphone, a foot switch or another program has keyed it. */
  | { readonly phase: 'keyedByHand' }
  /** It was keyed, and now it cannot be read. `keying` is null if it was not we who keyed it. */
  | { readonly phase: 'unknown'; readonly keying: Keying | null }
  /** It cannot be read, and the operator has confirmed that it is not transmitting. */
  | { readonly phase: 'confirmedByOperator' };

export type PttEvent =
  | { readonly type: 'keyOrdered'; readonly keying: Keying }
  /** A routine reading, taken while we are in receive. */
  | { readonly type: 'readInReceive'; readonly isKeyed: boolean }
  | { readonly type: 'readWhileUnkeying'; readonly isKeyed: boolean }
  /** The order to unkey was delivered over this wiring, to a radio that cannot say whether it is keyed. */
  | { readonly type: 'unkeyedWithoutReading'; readonly wiring: string }
  /** The order to unkey, or the reading after it, did not get through. */
  | { readonly type: 'unreachable' }
  | { readonly type: 'operatorConfirmed' };

export function mayBeKeyed({ phase }: PttState): boolean {
  return phase === 'keyed' || phase === 'keyedByHand' || phase === 'unknown';
}

export function keyingOf(state: PttState): Keying | null {
  return 'keying' in state ? state.keying : null;
}

export function stepPtt(state: PttState, event: PttEvent): PttState {
  const keying = keyingOf(state);
  switch (event.type) {
    case 'keyOrdered':
      return { phase: 'keyed', keying: event.keying };
    case 'readInReceive':
      return { phase: event.isKeyed ? 'keyedByHand' : 'receiving' };
    case 'readWhileUnkeying':
      return event.isKeyed ? { phase: 'keyed', keying } : { phase: 'receiving' };
    case 'unkeyedWithoutReading':
      // Only the line or link that keyed the radio can be trusted to have unkeyed it.
      if (!mayBeKeyed(state) || keying?.wiring === event.wiring) return { phase: 'receiving' };
      return { phase: 'unknown', keying };
    case 'unreachable':
      return mayBeKeyed(state) ? { phase: 'unknown', keying } : state;
    case 'operatorConfirmed':
      // A radio that reports transmit is believed over the operator.
      return state.phase === 'unknown' ? { phase: 'confirmedByOperator' } : state;
  }
}
