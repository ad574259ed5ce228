// A model of any described macro, written from docs/reference/hardware/descriptions.md alone. It shares nothing with
// the generator, and is harsh: whatever a description leaves undefined is X, and whatever it forbids prints
// `violation=1`.

export const addressBitsOf = (count) => Math.max(1, Math.ceil(Math.log2(count)));
const nameOf = (pin) => pin.replace('!', '');
const active = (pin) => (pin.startsWith('!') ? `(~${nameOf(pin)})` : pin);

export function shapeOf({ words, bits, mux, spares = {} }) {
  const { rows = 0, columns = 0 } = spares;
  return { rows, columns, depth: words + rows * mux, width: bits + columns };
}

export const lanesOf = ({ bits }, { maskBits = 1 }) => Math.ceil(bits / maskBits);

/**
 * `zeros[address]` and `ones[address]` hold the cells that are stuck. Those of a spare column belong to the first
 * address of their row. `dead_lanes` has the mask pins that always write, and `bad_port` reads bit 0 inverted.
 */
export function describedModel(description) {
  const { module, bits, mux, latency = 1, ports, tie = {}, readDuringWrite } = description;
  const { columns, depth, width } = shapeOf(description);
  const declarations = ports.flatMap((port) => {
    const widths = {
      address: addressBitsOf(depth),
      dataIn: width,
      dataOut: width,
      mask: lanesOf(description, port),
      spareWrite: columns,
    };
    const pins = Object.entries(port).filter(([role]) => role !== 'maskBits');
    return pins.map(
      ([role, pin]) => `${role === 'dataOut' ? 'output' : 'input'} [${(widths[role] ?? 1) - 1}:0] ${nameOf(pin)}`,
    );
  });
  const ties = Object.entries(tie).map(([name, value]) => [name, String(value)]);
  const isTied = ties.map(([name, value]) => `${name} === ${value.length}'b${value}`).join(' && ') || '1';
  const logic = ports.map((port, k) => {
    const enabled = port.enable ? active(port.enable) : "1'b1";
    const writes = port.dataIn ? `${enabled} && ${port.write ? active(port.write) : 1}` : "1'b0";
    const asks = port.read ? active(port.read) : port.write ? `!${active(port.write)}` : 1;
    return `wire writes${k} = ${writes};
  wire reads${k} = ${port.dataOut ? `${enabled} && ${asks}` : "1'b0"};
  wire [31:0] at${k} = ${active(port.address)};
  reg [${width - 1}:0] stage${k} [0:${latency}];`;
  });
  const collides = (k) =>
    ports.map((_, other) => (other === k ? 0 : `writes${other} && at${other} == at${k}`)).join(' || ');
  const reading = ports.map((port, k) =>
    port.dataOut && latency > 0
      ? `for (n = ${latency}; n > 1; n = n - 1) stage${k}[n] <= stage${k}[n - 1];
    if (reads${k}) stage${k}[1] <= ${readDuringWrite ? '' : `${collides(k)} ? 'bx : `}word(at${k}) ^ (bad_port == ${k});
    else if (writes${k}) stage${k}[1] <= 'bx;`
      : '',
  );
  const writing = ports.map((port, k) => {
    if (!port.dataIn) return '';
    const lane = `n / ${port.maskBits ?? 1}`;
    const spare = port.spareWrite
      ? `lanes = ${active(port.spareWrite)};
      for (n = ${bits}; n < ${width}; n = n + 1) if (lanes[n - ${bits}]) cells[at${k} - at${k} % ${mux}][n] = data[n];`
      : '';
    return `if (writes${k} && ${isTied}) begin
      data = ${active(port.dataIn)};
      lanes = ${port.mask ? active(port.mask) : '-1'} | dead_lanes;
      for (n = 0; n < ${bits}; n = n + 1) if (lanes[${lane}]) cells[at${k}][n] = data[n];
      ${spare}
      changes <= changes + 1;
    end`;
  });
  const outputs = ports.map((port, k) => {
    if (!port.dataOut) return '';
    const sign = port.dataOut.startsWith('!') ? '~' : '';
    if (latency > 0) return `assign ${nameOf(port.dataOut)} = ${sign}stage${k}[${latency}];`;
    return `reg [${width - 1}:0] now${k};
  always @(at${k}, reads${k}, changes, bad_port) now${k} = reads${k} ? word(at${k}) ^ (bad_port == ${k}) : 'bx;
  assign ${nameOf(port.dataOut)} = ${sign}now${k};`;
  });
  const forbidden = ports.flatMap((port, k) => [
    `(reads${k} || writes${k}) === 1 && at${k} >= ${depth}`,
    ...(port.read && port.write ? [`(reads${k} && writes${k}) === 1`] : []),
  ]);
  const steps = readDuringWrite === 'new' ? [...writing, ...reading] : [...reading, ...writing];
  return `module ${module} (${[...new Set(declarations), ...ties.map(([name, value]) => `input [${value.length - 1}:0] ${name}`)].join(', ')});
  reg [${width - 1}:0] cells [0:${depth - 1}], zeros [0:${depth - 1}], ones [0:${depth - 1}], data;
  reg [127:0] lanes, dead_lanes = 0;
  integer n, changes = 0, bad_port = -1;
  task mend;
    for (n = 0; n < ${depth}; n = n + 1) {zeros[n], ones[n]} = 0;
  endtask
  initial mend;
  function [${width - 1}:0] stored(input [31:0] at);
    stored = cells[at] & ~zeros[at] | ones[at];
  endfunction
  function [${width - 1}:0] word(input [31:0] at);
    word = stored(at) & {${bits}{1'b1}} | stored(at - at % ${mux}) >> ${bits} << ${bits};
  endfunction
  ${logic.join('\n  ')}
  always @(posedge ${ports[0].clock}) begin
    if (${forbidden.join(' || ')}) $display("violation=1");
    ${steps.join('\n    ')}
  end
  ${outputs.join('\n  ')}
endmodule
`;
}
