import { useEffect, useState } from 'react';
import type { ResultOf } from '../../shared/contract/commands.ts';
import { ask, showError, useEngine } from '../engine.ts';

type Notebook = ResultOf<{ type: 'readNotebook' }>;

/** The stored skeds and measurements, kept up to date. */
export function useNotebook(): Notebook {
  const revision = useEngine('notebookRevision');
  const [notebook, setNotebook] = useState<Notebook>({ skeds: [], measurements: [] });
  useEffect(() => void ask({ type: 'readNotebook' }).then(setNotebook, showError), [revision]);
  return notebook;
}
