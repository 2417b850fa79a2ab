/** Within the data folder. */
export const FILE_NAMES = {
  live: 'log.sqlite',
  practice: 'practice-log.sqlite',
  directory: 'stations.sqlite',
  countries: 'cty.dat',
} as const;
