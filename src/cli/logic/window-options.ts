import { Option } from 'commander';
import { MAX_RANDOM } from '../../logic/bist/embed/random-phase.js';
import { wholeNumber } from '../shared/options.js';

export function randomPhaseOption(): Option {
  return new Option(
    '--random <n>',
    'apply this many LFSR patterns before the counter window; auto goes on while they detect new faults',
  ).argParser((text) => (text === 'auto' ? text : wholeNumber(0, MAX_RANDOM)(text)));
}
