import type { Source } from '../base/errors.js';
import { type Row, readTable } from '../base/table.js';

/** Where spaces part the cells, `readTable` takes `# some words` for a header with a column `#`. Here it is a comment. */
export function rowsOf(source: Source): Row[] {
  return readTable(source).map((row) =>
    row.cells[0] === '#' && /^\s*#[^\S\t]/.test(source.text.slice(row.offset, row.offset + 100))
      ? { ...row, cells: row.cells.slice(1), isComment: true }
      : row,
  );
}
