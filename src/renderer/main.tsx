import './no-eval.ts';
import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { App } from './App.tsx';
import { ignoreSplitDoubleClicks } from './common/steady-clicks.ts';
import './styles/base.css';
import './styles/frame.css';
import './styles/operate.css';
import './styles/pages.css';
import './styles/plan.css';
import './styles/log.css';

ignoreSplitDoubleClicks();
createRoot(document.getElementById('root')!).render(
  <StrictMode>
    <App />
  </StrictMode>,
);
