/** Within the data folder. */
export const FILE_NAMES = {
  live: 'log.sqlite',
  practice: 'practice-log.sqlite',
  notebook: 'notebook.sqlite',
  practiceNotebook: 'practice-notebook.sqlite',
  directory: 'stations.sqlite',
  countries: 'cty.dat',
} as const;
