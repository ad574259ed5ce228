import {
  anyOf,
  bitsFor,
  branches,
  bus,
  cases,
  type Expression,
  LOW,
  Module,
  mask,
  type ResetStyle,
  type Signal,
  when,
} from '../../../rtl/index.js';
import { listOf } from '../../../sequences/binary.js';
import { programRegister, programWriter } from '../controller/program-store.js';
import type { Bus, RegisterBus } from './buses.js';
import {
  COMMAND_FIELDS,
  type CommandField,
  findRegister,
  type Register,
  type RegisterMap,
  type RegisterName,
  registerOf,
  STATUS_FIELDS,
  type StatusField,
  WORD_BITS,
  WORD_BYTES,
} from './register-map.js';
import type { UnitShape } from './unit.js';

/** What the parts of the block share. */
interface Block {
  readonly m: Module;
  readonly map: RegisterMap;
  readonly port: RegisterBus;
  readonly busy: Signal;
  /** The addressed word, with the bytes that the bus writes. */
  readonly written: Expression;
  /** What each register that can be read holds. */
  readonly values: Map<RegisterName, Expression>;
  /** For each register that can be written, when it is addressed and would take the write. */
  readonly accepting: Expression[];
}

function isAddressed({ word, isAligned }: RegisterBus, first: number, count: number): Expression {
  return (count === 1 ? word.equals(first) : word.atLeast(first).and(word.below(first + count))).and(isAligned);
}

/** Lets a register take writes while `condition` holds, and returns the strobe of such a write. */
function acceptWrites({ m, port, accepting }: Block, register: Register, condition: Expression): Expression {
  const name = register.name.toLowerCase();
  const accepts = m.wire(`${name}_accepts`, isAddressed(port, register.word, register.words).and(condition));
  accepting.push(accepts);
  return port.writes.and(accepts);
}

function addSetting(block: Block, register: Register): void {
  const { m, port, busy, written } = block;
  const { bits, limit, word, words } = register;
  const name = register.name.toLowerCase();
  const value = m.register(`${name}_held`, bits, { reset: register.resetsToOnes ? mask(bits) : 0 });
  const fits = limit !== undefined && isBelow(written, bits, limit);
  const writes = acceptWrites(block, register, busy.not().and(fits));
  m.clocked(
    value
      .slices(WORD_BITS)
      .map((part, at) =>
        when(writes.and(words > 1 && port.word.equals(word + at)), part.set(written.resized(part.width))),
      ),
  );
  m.assign(m.output(name, register.meaning, bits).set(value));
  block.values.set(register.name, value);
}

/** The high bits are tested apart, so that no comparator of 32 bits is built. */
function isBelow(value: Expression, bits: number, limit: number): Expression {
  const isNarrow = bits < value.width && value.part(bits, value.width - bits).equals(0);
  return value.part(0, bits).below(limit).and(isNarrow);
}

function addProgram(block: Block, { size, lines }: NonNullable<UnitShape['program']>): void {
  const { m, port } = block;
  const register = registerOf(block.map, 'PROGRAM');
  const store = programRegister(m, size, lines);
  const writes = acceptWrites(block, register, block.busy.not()).and(port.lanes?.bit(0));
  programWriter(m, store, writes, port.word.resized(bitsFor(size)), port.data.resized(register.bits));
  m.assign(m.output('instructions', 'The program, its first instruction lowest', store.width).set(store));
}

/** The repair registers belong to the test logic, so a written word is only held until that has taken it. */
function addRepair(block: Block, register: Register): Expression {
  const { m, port, busy } = block;
  const value = m.input('repair', register.meaning, register.bits);
  block.values.set('REPAIR', m.wire('repair_shown', busy.choose(0, value)));
  const exists = m.input('has_repair', 'That memory has a repair register');
  const data = m.output('repair_data', 'The word to load', Math.min(WORD_BITS, register.bits));
  const which = register.words > 1 ? m.output('repair_words', 'A bit that marks its place', register.words) : undefined;
  const writes = m.wire('loads', acceptWrites(block, register, exists.and(busy.not())));
  const places = listOf(register.words, (at) => port.word.equals(register.word + at));
  m.clocked(when(writes, data.set(block.written.resized(data.width)), which?.set(bus(places))));
  return writes;
}

/** COMMAND and STATUS. */
function addControl(block: Block, loads: Expression, isRefused: Expression): void {
  const { m, map, port, busy, values } = block;
  const go = m.output('go', 'A one-clock pulse that starts a test or a load');
  const abort = m.output('abort', 'A one-clock pulse');
  const unitsBusy = m.input('units_busy', 'From the edge that takes go');
  const unitsDone = m.input('units_done', 'Every controller that was started has reached its end');
  const given = (field: CommandField) =>
    port.data.bit(COMMAND_FIELDS.findIndex(([name]) => name === field)).and(port.lanes?.bit(0));
  const command = registerOf(map, 'COMMAND');
  const canStart = busy.not().and(given('ABORT').not());
  const hasSelection = (values.get('SELECT') as Expression).any();
  const commands = m.wire(
    'commands',
    acceptWrites(block, command, given('START').not().or(canStart.and(hasSelection))),
  );
  const starts = m.wire('starts', commands.and(given('START')));
  const triesStart = port.writes.and(isAddressed(port, command.word, 1), given('START'), busy.not());
  const tested = m.register('tested', undefined, { comment: 'A test was started, and its result still counts.' });
  const aborted = m.register('aborted');
  const refused = m.register('refused');
  const aborts = m.wire('aborts', commands.and(given('ABORT'), busy, tested));
  m.clocked(
    go.set(starts.or(loads)),
    abort.set(aborts),
    branches([starts, tested.set(1)], [aborts.or(loads, triesStart), tested.set(0)]),
    branches([starts, aborted.set(0)], [aborts, aborted.set(1)]),
    branches([isRefused, refused.set(1)], [commands.and(given('CLEAR_REFUSED')), refused.set(0)]),
  );
  if (findRegister(map, 'REPAIR')) {
    const isLoad = m.output('is_load', 'With go: load the repair register, and run no test');
    const keeps = m.output('keep_repair', 'With go: test through the repair as it stands');
    m.clocked(when(starts.or(loads), isLoad.set(loads)), when(starts, keeps.set(given('KEEP_REPAIR'))));
  }
  m.assign(busy.set(go.or(unitsBusy)));

  const done = m.wire('has_result', tested.and(busy.not(), unitsDone));
  for (const { name, kind, meaning, bits } of map.registers) {
    if (kind !== 'result' || name === 'STATUS') continue;
    const isValid = name === 'REPAIRED' ? busy.not() : done;
    const port = name.toLowerCase();
    values.set(name, m.wire(`${port}_shown`, isValid.choose(m.input(port, meaning, bits), 0)));
  }
  const fails = (values.get('FAILED') as Expression).any();
  const status: Record<StatusField, Expression> = {
    BUSY: busy,
    DONE: done,
    PASS: done.and(fails.not()),
    FAIL: fails,
    ABORTED: aborted,
    REFUSED: refused,
    CAPTURED: findRegister(map, 'FAILURE_NUMBER') ? done.and(m.input('captured', 'A failure is held')) : LOW,
  };
  values.set('STATUS', m.wire('status', bus(STATUS_FIELDS.map(([name]) => status[name]))));
}

/** The module `NAME_registers`. Each setting and each result has a port of its name, in lower case. */
export function registerBlock(
  name: string,
  map: RegisterMap,
  program: UnitShape['program'],
  kind: Bus,
  resetStyle?: ResetStyle,
): Module {
  const m = new Module(`${name}_registers`, 'The registers through which the memory test is run.');
  m.addClock(resetStyle);
  const pins = m.addPorts(kind.ports(map));
  const port = kind.attach(m, pins);
  const { data, lanes } = port;
  const read = m.signal('read_word', WORD_BITS);
  const byte = (at: number) => lanes?.bit(at).choose(data.part(8 * at, 8), read.part(8 * at, 8)) as Expression;
  const block: Block = {
    m,
    map,
    port,
    busy: m.signal('busy'),
    written: lanes ? m.wire('written', bus(listOf(WORD_BYTES, byte))) : data,
    values: new Map(),
    accepting: [],
  };
  const isAccepted = m.signal('accepted');

  m.section('Settings');
  for (const each of map.registers) if (each.kind === 'setting' && each.name !== 'REPAIR') addSetting(block, each);
  if (program) addProgram(block, program);
  const repair = findRegister(map, 'REPAIR');
  const loads = repair ? addRepair(block, repair) : LOW;

  m.section('Commands and results');
  addControl(block, loads, port.writes.and(isAccepted.not()));

  m.section('The answer');
  const readable = map.registers.flatMap(({ name, word }) => {
    const value = block.values.get(name);
    return value
      ? value.slices(WORD_BITS).map((part, at) => [word + at, read.set(part.resized(WORD_BITS), name)] as const)
      : [];
  });
  m.combinational(cases(port.word, [...readable, [true, read.set(0)]]));
  m.assign(isAccepted.set(anyOf(...block.accepting)));
  const array = findRegister(map, 'PROGRAM');
  const isMapped = isAddressed(port, 0, readable.length + 1).or(array && isAddressed(port, array.word, array.words));
  port.respond(read, port.writes.choose(isAccepted, isMapped).not());
  return m;
}
