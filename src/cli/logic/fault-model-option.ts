import { Option } from 'commander';
import { FAULT_MODELS } from '../../logic/netlist/netlist.js';

export function faultModelOption(): Option {
  const help = 'the fault model; transition faults need scan, and are launched on capture (default: stuck-at)';
  return new Option('--fault-model <model>', help).choices(FAULT_MODELS);
}
