/** Draws the share copied against SNR, a small chart for each channel. */
const COLUMNS = 3;
const WIDTH = 300;
const HEIGHT = 190;
const SPAN_DB = 8;
const PLOT = { left: 40, top: 46, width: 245, height: 115 };
const STYLES = {
  deep: 'stroke="#0b62c4"',
  fast: 'stroke="#0b62c4" stroke-dasharray="2 3"',
  jt9: 'stroke="#c4500b" stroke-dasharray="7 3"',
};

function chart({ title, curves }, index) {
  const lowDb = Math.floor(Math.min(...Object.values(curves).map(([[snrDb]]) => snrDb)));
  const x = (snrDb) => (PLOT.left + (PLOT.width * (snrDb - lowDb)) / SPAN_DB).toFixed(1);
  const y = (share) => (PLOT.top + PLOT.height * (1 - share)).toFixed(1);
  return [
    `<g transform="translate(${(index % COLUMNS) * WIDTH} ${Math.floor(index / COLUMNS) * HEIGHT})">`,
    `<text x="${PLOT.left}" y="${PLOT.top - 8}" font-weight="bold">${title}</text>`,
    ...[0, 0.5, 1].map(
      (share) =>
        `<path d="M${PLOT.left} ${y(share)}h${PLOT.width}" stroke="#ccc"/><text x="${PLOT.left - 4}" y="${y(share - 0.03)}" text-anchor="end">${100 * share}%</text>`,
    ),
    ...Array.from(
      { length: SPAN_DB + 1 },
      (_, i) => `<text x="${x(lowDb + i)}" y="${y(-0.14)}" text-anchor="middle">−${-lowDb - i}</text>`,
    ),
    ...Object.entries(curves).map(
      ([name, points]) =>
        `<polyline points="${points.map(([snrDb, share]) => `${x(snrDb)},${y(share)}`).join(' ')}" fill="none" stroke-width="2" ${STYLES[name]}/>`,
    ),
    '</g>',
  ].join('\n');
}

export function drawCurves(charts) {
  const width = COLUMNS * WIDTH;
  const height = Math.ceil(charts.length / COLUMNS) * HEIGHT;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" font-family="sans-serif" font-size="11">`,
    `<rect width="${width}" height="${height}" fill="#fff"/>`,
    `<text x="${PLOT.left}" y="16">Share of files copied, against SNR in dB (2500 Hz)</text>`,
    ...Object.entries(STYLES).map(
      ([name, style], i) =>
        `<path d="M${400 + 150 * i} 12h30" stroke-width="2" ${style}/><text x="${436 + 150 * i}" y="16">${name === 'jt9' ? name : `Libration, ${name}`}</text>`,
    ),
    ...charts.map(chart),
    '</svg>\n',
  ].join('\n');
}
