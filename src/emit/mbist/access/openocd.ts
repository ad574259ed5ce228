import { hexText } from '../../../base/text.js';
import { source } from '../../../rtl/text.js';
import { commentText, type EmittedFile, emittedFile } from '../../files.js';
import { IR_BITS, OPCODES, OPERATION_BITS, OPERATIONS, offsetBits, REPLIES } from './jtag.js';
import { type Access, idcodeOf } from './port.js';
import { registerMap, WORD_BITS } from './register-map.js';
import { programOf, type UnitShape } from './unit.js';

export function openOcdFileName({ name }: Access): string {
  return `${name}_openocd.tcl`;
}

/** The part of the script that is the same for every design. */
const PROCEDURES = String.raw`# Repeats a scan until the data register takes it. Returns the reply to the access before, and its data.
proc bist_scan {operation word data} {
  set deadline [expr {[ms] + 1000 * $::BIST_TIMEOUT}]
  while 1 {
    lassign [drscan $::BIST_TAP ${WORD_BITS} $data $::bist_offset_bits $word ${OPERATION_BITS} $operation] read offset reply
    scan $reply %x reply
    scan $read %x read
    scan $offset %x offset
    if {$offset != 0} { error "the data register of the memory test is not in the scan chain" }
    if {$reply & ${REPLIES.READY}} { return [list $reply $read] }
    if {[ms] > $deadline} { error "the registers do not answer; is their clock running, and their reset over?" }
    runtest 16
  }
}

proc bist_access {operation name at data} {
  bist_scan $operation [expr {[lindex $::bist_register($name) 0] + $at}] $data
  runtest 16
  lassign [bist_scan ${OPERATIONS.NONE} 0 0] reply read
  if {!($reply & ${REPLIES.OK})} { error "the access to $name was refused" }
  return $read
}

proc bist_read {name {at 0}} { bist_access ${OPERATIONS.READ} $name $at 0 }
proc bist_write {name data {at 0}} { bist_access ${OPERATIONS.WRITE} $name $at $data }

# A register of any width, in hexadecimal.
proc bist_read_hex {name} {
  set digits ""
  for {set at 0} {$at < [lindex $::bist_register($name) 1]} {incr at} {
    set digits [format %08x [bist_read $name $at]]$digits
  }
  regsub {^0+(.)} $digits {\1} digits
  return 0x$digits
}

# The bit that a register has for this memory.
proc bist_flag {name memory} {
  if {![info exists ::bist_register($name)]} { return 0 }
  expr {([bist_read $name [expr {$memory / ${WORD_BITS}}]] >> ($memory % ${WORD_BITS})) & 1}
}

# Selects one memory, or "all".
proc bist_select {memory} {
  for {set at 0} {$at < [lindex $::bist_register(SELECT) 1]} {incr at} {
    if {$memory eq "all"} {
      bist_write SELECT 0xffffffff $at
    } else {
      bist_write SELECT [expr {$memory / ${WORD_BITS} == $at ? 1 << ($memory % ${WORD_BITS}) : 0}] $at
    }
  }
}

# Returns STATUS once BUSY is low.
proc bist_wait {} {
  set deadline [expr {[ms] + 1000 * $::BIST_TIMEOUT}]
  while {[set status [bist_read STATUS]] & $::bist_field(BUSY)} {
    if {[ms] > $deadline} {
      bist_write COMMAND $::bist_field(ABORT)
      error "the test did not end within $::BIST_TIMEOUT s; is every memory's clock running?"
    }
    runtest 256
  }
  return $status
}

# Tests the selected memories, and returns STATUS.
proc bist_test {} {
  bist_write COMMAND $::bist_field(START)
  set status [bist_wait]
  if {!($status & $::bist_field(DONE))} { error "the test stopped without a result" }
  return $status
}

proc bist_new_log {file} {
  set log [open $::BIST_LOG_FOLDER/$file w]
  puts $log element,address,expected,actual[expr {$::bist_runs > 1 ? ",run" : ""}]
  return $log
}

# Runs the test on one memory once for each failure, and writes a line for each. "bistlab diagnose" knows only the
# march test, so failures in the tests of masks and further ports go to the log "extra".
proc bist_log_failures {memory log extra} {
  bist_select $memory
  bist_write MEMORY $memory
  set count 1
  set extras 0
  for {set number 0} {$number < $count && $number < $::BIST_MAX_FAILURES} {incr number} {
    bist_write FAILURE_NUMBER $number
    set status [bist_test]
    set now [bist_read FAILURE_COUNT]
    if {$number > 0 && $now != $count} { echo "  warning: one run had $count failures, and the next $now" }
    set count $now
    if {!($status & $::bist_field(CAPTURED))} break
    set element [bist_read FAILURE_ELEMENT]
    set row $element
    foreach name {ADDRESS EXPECTED ACTUAL} { append row , [bist_read_hex FAILURE_$name] }
    if {$::bist_runs > 1} { append row , [bist_read FAILURE_RUN] }
    set is_extra [expr {$extra ne "" && $element >= $::bist_first_extra_element}]
    incr extras $is_extra
    puts [expr {$is_extra ? $extra : $log}] $row
  }
  if {$count == 0} { echo "  warning: no read of its words failed when the test ran again" }
  echo "  $number of $count failures saved[expr {$extras ? ", $extras of them in the extra log" : ""}]"
}

# Tests all memories, and saves a fail log for each. Returns whether all passed.
proc bist_run {} {
  if {[info exists ::bist_idcode]} {
    irscan $::BIST_TAP ${OPCODES.IDCODE}
    set found 0x[drscan $::BIST_TAP 32 0]
    if {$found != $::bist_idcode} { error "the IDCODE is $found, and this script is for $::bist_idcode" }
  }
  irscan $::BIST_TAP $::BIST_INSTRUCTION
  # These ones would come straight back through BYPASS.
  bist_scan ${OPERATIONS.NONE} 1 0xffffffff
  bist_write COMMAND [expr {$::bist_field(ABORT) | $::bist_field(CLEAR_REFUSED)}]
  bist_wait
  set at -1
  foreach code $::BIST_PROGRAM { bist_write PROGRAM $code [incr at] }
  bist_select all
  set status [bist_test]
  set verdicts {}
  for {set memory 0} {$memory < [llength $::bist_memories]} {incr memory} {
    lappend verdicts [expr {[bist_flag FAILED $memory] ? "failed" : [bist_flag REPAIRED $memory] ? "repaired" : "passed"}]
  }
  set memory -1
  foreach entry $::bist_memories verdict $verdicts {
    lassign $entry name file
    echo "memory [incr memory], $name: $verdict"
    if {$file eq ""} continue
    set log [bist_new_log $file.csv]
    set extra [expr {[info exists ::bist_first_extra_element] ? [bist_new_log $file-extra.csv] : ""}]
    if {$verdict ne "passed"} {
      echo "  log: $::BIST_LOG_FOLDER/$file.csv"
      bist_log_failures $memory $log $extra
    }
    foreach each [concat $log $extra] { close $each }
  }
  bist_select all
  expr {($status & $::bist_field(PASS)) != 0}
}`;

/** A script that runs the test, and saves a fail log for each memory. */
export function openOcdScript(access: Access, shapes: readonly UnitShape[]): EmittedFile {
  const { name } = access;
  const map = registerMap(shapes);
  const codes = programOf(shapes)?.lines.map(({ code }) => hexText(code)) ?? [];
  const logName = (at: number) => `${name}_fail${map.memories.length > 1 ? `_${at}` : ''}`;
  const extra = shapes.find((shape) => shape.firstExtraElement !== undefined)?.firstExtraElement;
  const settings = [
    ['BIST_TIMEOUT', 60, 'Seconds that one test may take'],
    ['BIST_MAX_FAILURES', 1000, 'The most failures to log for one memory; each takes a run of the test'],
    ['BIST_LOG_FOLDER', '.', 'Where the logs go'],
    ['BIST_PROGRAM', `{${codes.join(' ')}}`, 'The instructions to load into a programmable controller'],
    ['BIST_INSTRUCTION', OPCODES.MBIST, 'The JTAG instruction that selects the data register'],
    ['BIST_RUN', 1, 'With 0, this script only defines its procedures'],
  ];
  const text = source(
    `# Tests every memory of ${name}, and saves fail logs for "bistlab diagnose". The exit status is 0 only for a pass.`,
    `#   openocd -f ADAPTER.cfg -f ${openOcdFileName(access)}`,
    '# To change a setting, give it before this file, as in -c "set BIST_TIMEOUT 600".',
    '',
    settings.map(([each, value, meaning]) => [`# ${meaning}`, `if {![info exists ${each}]} { set ${each} ${value} }`]),
    '# The name of the TAP, if you have declared the scan chain yourself',
    'if {![info exists BIST_TAP]} {',
    '  transport select jtag',
    `  set bist_idcode ${hexText(idcodeOf(access), 32)}`,
    `  jtag newtap ${name} tap -irlen ${IR_BITS} -expected-id $bist_idcode`,
    `  set BIST_TAP ${name}.tap`,
    '}',
    '',
    "# Each register's offset in words, and its length in words",
    map.registers.map((register) => `set bist_register(${register.name}) {${register.word} ${register.words}}`),
    map.registers.map(({ fields }) => fields?.map(([field], at) => `set bist_field(${field}) ${2 ** at}`)),
    `set bist_offset_bits ${offsetBits(map)}`,
    `set bist_runs ${Math.max(...shapes.map(({ runs }) => runs))}`,
    extra !== undefined && `set bist_first_extra_element ${extra}`,
    "# Each memory's name, and the stem of its log's name",
    'set bist_memories {',
    map.memories.map(
      (memory, at) =>
        `  {{${commentText(memory.name, '[]').replace(/[{}]/g, '_')}} {${memory.logs ? logName(at) : ''}}}`,
    ),
    '}',
    '',
    PROCEDURES,
    '',
    'if {$BIST_RUN} {',
    '  init',
    '  if {[bist_run]} {',
    '    echo PASS',
    '    shutdown',
    '  } else {',
    '    echo FAIL',
    '    shutdown error',
    '  }',
    '}',
  );
  return emittedFile(openOcdFileName(access), text, ['# ', '']);
}
