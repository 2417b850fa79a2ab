/**
 * Pseudo-terminals have no control lines, so this lays them over serialport's real binding. As on Linux, opening a port
 * raises both outputs, and as in serialport, a line that is left out of `set` goes high. `dropsOnClose` is HUPCL.
 */
import { SerialPort } from 'serialport';

export function bindingWithLines({ dropsOnClose = false } = {}) {
  const lines = { rts: false, dtr: false, cts: true, dsr: true };
  const watch = { onChange: () => undefined };
  const put = (values) => watch.onChange(Object.assign(lines, values));
  const binding = {
    async open(options) {
      const port = await SerialPort.binding.open(options);
      put({ rts: true, dtr: true });
      return {
        read: port.read.bind(port),
        write: port.write.bind(port),
        update: port.update.bind(port),
        set: async ({ rts = true, dtr = true }) => put({ rts, dtr }),
        get: async () => lines,
        close: () => port.close().finally(() => dropsOnClose && put({ rts: false, dtr: false })),
      };
    },
  };
  return { binding, lines, watch };
}
