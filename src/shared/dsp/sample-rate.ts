/** Periods are kept, decoded and saved at this sample rate. */
export const PERIOD_RATE_HZ = 12_000;

/** Every SNR is stated in this bandwidth, as in WSJT-X. */
export const REFERENCE_BANDWIDTH_HZ = 2500;
