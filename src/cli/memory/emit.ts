import type { Command } from 'commander';
import { defineForDevice } from '../devices/choice.js';
import { addExamples } from '../shared/options.js';
import { defineEmitC } from './emit-c.js';
import { defineEmitProgram, defineEmitVerilog } from './emit-verilog.js';

export async function define(command: Command, words: readonly string[]): Promise<void> {
  const verilog = command
    .command('verilog')
    .description('write an MBIST controller, with its testbench and data sheet');
  await defineForDevice(verilog, 'verilog', words, defineEmitVerilog);
  defineEmitC(command.command('c'));
  defineEmitProgram(
    command.command('program').description('write a test as a program for the programmable controller'),
  );
  addExamples(command, 'emit verilog "March C-" --memory 1024x32 --out rtl', 'emit c "March C-" --out firmware');
}
