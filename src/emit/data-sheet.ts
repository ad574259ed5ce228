import type { Port } from '../rtl/index.js';
import { type Lines, source } from '../rtl/text.js';
import { type EmittedFile, emittedFile } from './files.js';

// The Markdown of a data sheet.

export function table(header: readonly string[], rows: readonly (readonly string[])[]): Lines {
  return [header, header.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`);
}

export function portTable(ports: readonly Port[]): Lines {
  return table(
    ['Port', 'Direction', 'Bits', 'Meaning'],
    ports.map(({ name, direction, width = 1, meaning }) => [`\`${name}\``, direction, String(width), meaning]),
  );
}

/** A table of the fields of a register, which are given from bit 0 up. Those without bits are left out. */
export function fieldTable(
  heading: string,
  fields: readonly { readonly width: number; readonly meaning: string }[],
): Lines {
  let end = 0;
  const rows = fields.flatMap(({ width, meaning }) => {
    end += width;
    return width > 0 ? [[width > 1 ? `${end - 1}:${end - width}` : String(end - 1), meaning]] : [];
  });
  return table([heading, 'Meaning'], rows);
}

export function dataSheetFile(name: string, ...lines: Lines[]): EmittedFile {
  return emittedFile(`${name}.md`, source(lines), ['<!-- ', ' -->']);
}
