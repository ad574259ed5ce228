import { InputError, lineStarts, type Source } from '../base/errors.js';
import { UnresolvedNetlist } from '../logic/netlist/unresolved.js';
import type { Locate } from '../logic/netlist/yosys.js';

/** A `src` attribute lists places as `file:line.column-line.column`, with line 0 where Yosys has lost it. */
export function locateInVerilog(sources: readonly Source[]): Locate {
  const starts = sources.map(lineStarts);
  const bases = sources.map((_, at) => sources.slice(0, at).reduce((sum, { text }) => sum + text.length + 1, 0));
  return (_, src) => {
    const places = [...String(src).matchAll(/source(\d+)\.v:([1-9]\d*)\.(\d+)/g)];
    const [, file, line, column] = places.at(-1)?.map(Number) ?? [];
    const start = starts[file]?.[line - 1];
    if (start === undefined) return undefined;
    const end = starts[file][line] ?? sources[file].text.length;
    return bases[file] + Math.max(start, Math.min(start + column, end) - 1);
  };
}

/** An error at the place that a `src` attribute names or, if it names none, in the first file. */
export function errorInVerilog(sources: readonly Source[], src: unknown, reason: string): InputError {
  const offset = locateInVerilog(sources)('', src);
  return offset === undefined
    ? new InputError(`${sources[0].name}: ${reason}`)
    : new UnresolvedNetlist(sources).error(offset, reason);
}
