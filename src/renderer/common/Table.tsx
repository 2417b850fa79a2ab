import type { ReactNode } from 'react';

/** A table of figures. The first cell of each row is that row's heading. */
export function Table({
  label,
  headings,
  rows,
}: {
  label: string;
  headings?: readonly string[];
  rows: readonly (readonly ReactNode[])[];
}): ReactNode {
  return (
    <table className="figures" aria-label={label}>
      {headings && (
        <thead>
          <tr>
            {headings.map((heading, column) => (
              <th key={column}>{heading}</th>
            ))}
          </tr>
        </thead>
      )}
      <tbody>
        {rows.map(([name, ...cells], index) => (
          <tr key={index}>
            <th scope="row">{name}</th>
            {cells.map((cell, column) => (
              <td key={column}>{cell}</td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}
