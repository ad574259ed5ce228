import { type Block, responder } from '../../logic/bist/monitor/block.js';
import {
  generatorBits,
  generatorStep,
  type Monitor,
  registerInput,
  registerStep,
  signatureOf,
  windowBits,
} from '../../logic/bist/monitor/monitor.js';
import {
  allOf,
  branches,
  bus,
  cases,
  concat,
  constant,
  type Expression,
  HIGH,
  input,
  linearNetwork,
  Module,
  note,
  output,
  pattern,
  Signal,
  type Statements,
  stepNetwork,
  when,
} from '../../rtl/index.js';
import { listOf } from '../../sequences/binary.js';
import { formatPolynomial, primitivePolynomial } from '../../sequences/polynomial.js';
import { commentText } from '../files.js';
import { addMaintenanceTimer, addStallPort, addTimeout } from './monitor-timers.js';
import { deBruijnNetwork } from './registers.js';

export function monitorModule(name: string, monitor: Monitor, block: Block): Module {
  const module = new Module(
    name,
    `Tests ${commentText(block.name)} from its normal traffic. The first input and the first output are the top bits.`,
  );
  module.addClock();
  (monitor.scheme === 'stored' ? addComparingMonitor : addCompactingMonitor)(module, monitor, block);
  return module;
}

function addVerdictPorts(module: Module): { done: Signal; fail: Signal } {
  return module.addPorts([output('done', 'High for one clock after each round'), output('fail', 'Sticky')]);
}

/** An unknown condition takes the else branch, so an X fails in simulation. */
function failUnless(isRight: Expression, fail: Signal): Statements {
  return branches([isRight], [true, fail.set(1, 'Also when the comparison is unknown')]);
}

/** The signature after this cycle's response. `vector` and `tags` tell where in its window the response comes. */
function nextSignature(
  module: Module,
  monitor: Monitor,
  partial: Signal,
  response: Signal,
  vector: Signal,
  tags?: Signal,
): Expression {
  const { checker, width, size } = monitor;
  if (checker === 'accumulator') return partial.plus(response.resized(width));
  const step = registerStep(monitor);
  const title = `a MISR of ${formatPolynomial(primitivePolynomial(width))}`;
  const taken = linearNetwork(width, [response], registerInput(monitor));
  if (!tags) {
    module.comment(`One step of ${title}.`);
    return stepNetwork(partial, step).xor(taken);
  }
  module.comment(
    `The signature of ${title}. The vectors of a window come in any order,\n` +
      'so a response is shifted once for each higher member, and the register shifts by a whole window at its first hit.',
  );
  let weighted = module.wire('weighted_0', taken);
  for (let bit = 0; bit < windowBits(monitor); bit++)
    weighted = module.wire(
      `weighted_${bit + 1}`,
      vector.bit(bit).choose(weighted, stepNetwork(weighted, step, 2 ** bit)),
    );
  return module.wire('earlier', tags.any().choose(partial, stepNetwork(partial, step, size))).xor(weighted);
}

/** One-hot: the lowest tag that is not set. */
function addAwaited(module: Module, tags: Signal): Signal {
  return module.wire('awaited', tags.not().and(tags.plus(1)), 'The lowest untagged member, one-hot');
}

/** The value that a one-hot signal selects from a list of constants. */
function selected(oneHot: Signal, width: number, valueAt: (index: number) => number): Expression {
  const column = (bit: number) =>
    BigInt(`0b${listOf(oneHot.width, (at) => Math.floor(valueAt(oneHot.width - 1 - at) / 2 ** bit) % 2).join('')}`);
  return bus(listOf(width, (bit) => oneHot.and(pattern(oneHot.width, column(bit))).any()));
}

function addCompactingMonitor(module: Module, monitor: Monitor, block: Block): void {
  const { inputs, outputs, size, width, generator, checker, timeout } = monitor;
  const high = generatorBits(monitor);
  const low = windowBits(monitor);
  const testMode = module.input('test_mode', 'The monitor drives the block, and the system waits');
  const systemIn = module.input('system_in', 'What the system applies', inputs);
  const vector = module.output('block_in', "To the block's inputs", inputs);
  const response = module.input('block_out', 'Its outputs in the same cycle', outputs);
  const signature = module.output('signature', "With this cycle's response; whole in the cycle before done", width);
  const { done, fail } = addVerdictPorts(module);
  const stall = addStallPort(module, monitor);

  const good = module.constant('GOOD', pattern(width, signatureOf(monitor, responder(block))));
  const partial = module.register('partial', width);
  const group = high > 0 ? module.register('group', high) : undefined;
  const tags = low > 0 ? module.register('tags', size) : undefined;
  const count = tags && module.register('count', low, { comment: 'The low inputs in test mode' });
  const injected =
    stall && module.wire('injected', concat(group, tags && selected(addAwaited(module, tags), low, (at) => at)));
  const online = stall && injected ? stall.choose(injected, systemIn) : systemIn;
  module.assign(vector.set(testMode.choose(concat(group, count), online)));
  const member = tags && module.wire('member', constant(size, 1).shiftedLeft(vector.part(0, low)));
  const hit = module.wire('hit', allOf(group && vector.part(low, high).equals(group), tags?.and(member).any().not()));
  const groupEnds = module.wire('group_ends', hit.and(tags?.or(member).all()));
  const roundEnds = module.wire('round_ends', groupEnds.and(group?.equals(pattern(high, lastState(monitor)))));
  module.assign(signature.set(nextSignature(module, monitor, partial, response, vector, tags)));
  const upperParity =
    checker === 'accumulator' &&
    width < outputs &&
    module.wire('upper_parity', response.part(width, outputs - width).parity(), 'Not summed, but must be known');

  module.clocked(
    when(hit, partial.set(roundEnds.choose(0, signature))),
    group &&
      when(groupEnds, group.set(roundEnds.choose(0, generator === 'lfsr' ? deBruijnNetwork(group) : group.plus(1)))),
    tags && when(hit, tags.set(groupEnds.choose(0, tags.or(member)))),
    count && [
      note('It steps in every cycle: if it waited for a hit, it would stall at a tag that is set.'),
      count.set(testMode.choose(count.plus(1), 0)),
    ],
    done.set(roundEnds),
    when(roundEnds, failUnless(signature.equals(good), fail)),
    upperParity && when(hit, failUnless(upperParity.or(upperParity.not()), fail)),
  );
  if (stall && timeout) addTimeout(module, timeout, stall, hit, testMode);
  addMaintenanceTimer(module, monitor, roundEnds);
}

function lastState(monitor: Monitor): number {
  const step = generatorStep(monitor);
  let state = 0;
  for (let left = Number(monitor.groups) - 1; left > 0; left--) state = step(state);
  return state;
}

function addComparingMonitor(module: Module, monitor: Monitor, block: Block): void {
  const { inputs, outputs, size, timeout, tests = [] } = monitor;
  const slices = Number(monitor.groups);
  const order = slices > 1 ? ', with the first slice lowest' : '';
  // Under a time-out the monitor stands between the system and the block, and otherwise it only watches.
  const systemIn =
    timeout === undefined ? undefined : module.input('system_in', `What the system applies${order}`, inputs * slices);
  const vectors = module.addPort(
    (systemIn ? output : input)('block_in', `The block's inputs${order}`, inputs * slices),
  );
  const responses = module.input('block_out', `Its outputs in the same cycle${order}`, outputs * slices);
  const slice =
    slices > 1
      ? module.addPort(output('slice', 'The watched slice, one-hot', slices), new Signal('slice', slices, 1))
      : undefined;
  const { done, fail } = addVerdictPorts(module);
  const stall = addStallPort(module, monitor);

  const watched = (all: Signal, bits: number) =>
    constant(bits, 0).or(
      ...listOf(slices, (at) => (slice?.bit(at) ?? HIGH).repeated(bits).and(all.part(bits * at, bits))),
    );
  const vector = module.wire('watched_in', watched(vectors, inputs));
  const response = module.wire('watched_out', watched(responses, outputs));
  const tags = module.register('tags', size);
  const member = module.signal('member', size);
  const expected = module.signal('expected', outputs);
  const respond = responder(block);
  module.combinational(
    member.set(0),
    expected.set(0),
    cases(
      vector,
      tests.map((test, at) => [
        pattern(inputs, test),
        member.bit(at).set(1),
        expected.set(pattern(outputs, respond(test))),
      ]),
    ),
  );
  const groupEnds = module.wire('group_ends', tags.or(member).all());
  const roundEnds = groupEnds.and(slice?.bit(slices - 1));
  module.clocked(
    tags.set(groupEnds.choose(0, tags.or(member))),
    slice && when(groupEnds, slice.set(slice.shiftedIn(slice.bit(slices - 1)))),
    done.set(roundEnds),
    note('A test is checked whenever it comes, tagged or not.'),
    when(member.any(), failUnless(response.equals(expected), fail)),
  );
  if (systemIn && stall && timeout) {
    const injected = module.wire(
      'injected',
      selected(addAwaited(module, tags), inputs, (at) => tests[at]),
    );
    const applied = (at: number) => stall.and(slice?.bit(at)).choose(injected, systemIn.part(inputs * at, inputs));
    module.assign(...listOf(slices, (at) => vectors.part(inputs * at, inputs).set(applied(at))));
    addTimeout(module, timeout, stall, module.wire('hit', member.and(tags.not()).any()));
  }
  addMaintenanceTimer(module, monitor, roundEnds);
}
