/** The search thread's own code: the channeliser, the pilot search and the wide waterfall. */
import type { WideRow } from '../../shared/contract/band.ts';
import { type BandDecode, BandSearch } from '../../shared/wideband/index.ts';
import type { PackedJob, SearchInput, SearchOutput } from '../device/band.ts';
import { serveCalls } from '../runtime/serve-calls.ts';
import { packJob } from './packed-job.ts';
import { lowerThreadPriority } from './thread-priority.ts';
import { WideRows } from './wide-rows.ts';

const rows: WideRow[] = [];
const jobs: PackedJob[] = [];
const wideRows = new WideRows();
const search = new BandSearch(
  { modes: [] },
  {
    onRow(spectrum) {
      const row = wideRows.add(spectrum);
      if (row) rows.push(row);
    },
    onPeriod: (period) => void jobs.push(...period.jobs.map(packJob)),
  },
);

const service = {
  push({ block, settings, isMuted }: SearchInput): SearchOutput {
    search.configure(settings);
    search.mute(isMuted);
    search.push(block);
    return { rows: rows.splice(0), jobs: jobs.splice(0) };
  },
  remember: (decodes: readonly BandDecode[]): void => search.remember(decodes),
};
export type SearchThreadService = typeof service;

lowerThreadPriority();
serveCalls(service, (result) => (result as SearchOutput).jobs.map(({ bytes }) => bytes.buffer as ArrayBuffer));
