import { expect, test } from 'vitest';
import { callCq, twoConsoles } from './cable.ts';

test('two consoles complete a contact through a virtual cable, and both log it', async (context) => {
  const consoles = await twoConsoles(context);
  const [caller, answerer] = consoles;
  await answerer.ask({ type: 'answer', lineId: (await callCq(caller, answerer)).line.id });
  await Promise.all(
    consoles.map((each) =>
      each.until(({ tx, qso }) => qso.logged && !tx.enabled && tx.phase === 'receiving', 8 * 60_000),
    ),
  );

  const logs = await Promise.all(consoles.map((each) => each.ask({ type: 'listContacts', practice: false })));
  const [[theirs], [ours]] = logs.map(({ contacts }) => contacts);
  console.log(
    ours.exchanges
      .map(({ periodUtcMs, direction, message }) => `${new Date(periodUtcMs).toISOString()} ${direction} ${message}`)
      .join('\n'),
  );
  expect(logs.map(({ total }) => total)).toEqual([1, 1]);
  expect(theirs).toMatchObject({
    call: 'W6XYZ',
    grid: answerer.myGrid,
    complete: true,
    reportSent: ours.reportReceived,
    reportReceived: ours.reportSent,
  });
  expect(ours).toMatchObject({ call: 'K1ABC', grid: caller.myGrid, complete: true });
  expect(consoles.flatMap(({ lines }) => lines.filter(({ kind }) => kind === 'sent'))).toHaveLength(6);
  expect(await Promise.all(consoles.map(({ rig }) => rig.isKeyed()))).toEqual([false, false]);
});
