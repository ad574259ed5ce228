import { Option } from 'commander';

export function radixOption(): Option {
  const description = 'how to read addresses and words without 0x (default: refuse those that could be either)';
  return new Option('--radix <radix>', description).choices(['hex', 'decimal']);
}
