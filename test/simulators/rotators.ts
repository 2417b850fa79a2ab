/** Rotator controllers that answer in their makers' bytes. The antenna arrives at once. `noise` precedes every answer. */

export const newAntenna = (azimuthDeg = 100, elevationDeg = 10) => ({ azimuthDeg, elevationDeg, stops: 0 });

const digits = (value, length) => String(Math.round(value)).padStart(length, '0');

function gs232(antenna, noise, write) {
  return {
    frame: /[^\r]*\r/,
    answer(frame) {
      const order = frame.trim();
      const move = /^(?:W(\d{3}) (\d{3})|M(\d{3}))$/.exec(order);
      if (order === 'C2' || order === 'C')
        return `${noise}${write(antenna.azimuthDeg, order === 'C2' ? antenna.elevationDeg : null)}\r\n`;
      if (order === 'S') antenna.stops++;
      else if (move && (move[1] ?? move[3]) <= 450) {
        Object.assign(antenna, {
          azimuthDeg: Number(move[1] ?? move[3]),
          elevationDeg: Number(move[2] ?? antenna.elevationDeg),
        });
      } else if (order) return '?>\r\n';
      return '';
    },
  };
}

export const ROTATORS = {
  gs232a: (antenna, noise = '') =>
    gs232(antenna, noise, (az, el) => `+${digits(az, 4)}${el === null ? '' : `+${digits(el, 4)}`}`),
  gs232b: (antenna, noise = '') =>
    gs232(antenna, noise, (az, el) => `AZ=${digits(az, 3)}${el === null ? '' : `  EL=${digits(el, 3)}`}`),

  easycomm: (antenna, noise = '') => ({
    frame: /[^\r\n]*[\r\n]/,
    answer(frame) {
      const answers = [];
      for (const [, name, value] of frame.matchAll(/([A-Z]{2})(\S*)/g)) {
        const axis = { AZ: 'azimuthDeg', EL: 'elevationDeg' }[name];
        if (name === 'SA') antenna.stops++;
        else if (axis && value) antenna[axis] = Number(value);
        else if (axis) answers.push(name + antenna[axis].toFixed(1));
      }
      return answers.length ? `${noise}${answers.join(' ')}\n` : '';
    },
  }),

  /** With noise it is an MD-01, which also answers an order to move. */
  spid: (antenna, noise = '', pulses = 2) => ({
    frame: /W[^]{11} /,
    answer(frame) {
      const order = frame.charCodeAt(11);
      if (order === 0x0f) antenna.stops++;
      if (order === 0x2f)
        Object.assign(antenna, {
          azimuthDeg: frame.slice(1, 5) / pulses - 360,
          elevationDeg: frame.slice(6, 10) / pulses - 360,
        });
      const axis = (angleDeg) => String.fromCharCode(...[...digits(10 * (angleDeg + 360), 4)].map(Number), pulses);
      return order === 0x2f && !noise ? '' : `${noise}W${axis(antenna.azimuthDeg)}${axis(antenna.elevationDeg)} `;
    },
  }),
};
