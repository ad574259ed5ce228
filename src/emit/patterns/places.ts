import type { Path } from '../../logic/netlist/design.js';
import { escapedName } from '../../rtl/index.js';

/** A hierarchical name. A dot or an index that the source has not escaped belongs to a `generate` block or an array. */
export function pathText(path: Path, escaped: ReadonlySet<string>): string {
  const written = (name: string): string => {
    const dot = name.indexOf('.') + 1;
    if (escaped.has(name)) return escapedName(name);
    return dot > 0 ? name.slice(0, dot) + written(name.slice(dot)) : name;
  };
  return ['dut', ...path.map(written)].join('.');
}
