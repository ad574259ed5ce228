// Typed hardware. Testbenches and behavioural models are text, and use text.ts and testbench.ts.

export { checkModuleName, escapedName } from '../base/verilog-names.js';
export {
  allOf,
  anyOf,
  bus,
  concat,
  constant,
  Expression,
  HIGH,
  isGiven,
  LOW,
  mask,
  type Optional,
  pattern,
  Signal,
} from './expression.js';
export type { Domain, Parameter, ResetStyle } from './item.js';
export { linearNetwork, parityOf, stepNetwork } from './linear.js';
export { type Connections, Module } from './module.js';
export { type Cell, facing, input, output, type Port } from './port.js';
export { printModule } from './print.js';
export { MAX_LITERAL_BITS, printExpression } from './print-expression.js';
export { branches, cases, cleared, note, numbered, type Statements, when } from './statement.js';
export { bitsFor } from './text.js';
