import { z } from 'zod';
import { listed, withCommas } from './text.js';

// Pieces of the schemas of JSON files. Their messages say what a field should be.

export function between(least: number, most: number) {
  const error = `should be a whole number from ${least} to ${withCommas(most)}`;
  return z.int({ error }).min(least, { error }).max(most, { error });
}

export function arrayOf<Item extends z.ZodType>(item: Item, most: number, what: string) {
  const error = `should be a list of 1 to ${withCommas(most)} ${what}`;
  return z.array(item, { error }).min(1, { error }).max(most, { error });
}

/** An object with just these fields. */
export function objectOf<Shape extends z.ZodRawShape>(what: string, shape: Shape) {
  const fields = listed(Object.keys(shape), 'and');
  return z.strictObject(shape, {
    error: (issue) =>
      issue.code === 'unrecognized_keys'
        ? `${what} has no field "${issue.keys[0]}"; it has ${fields}`
        : `should be an object with ${fields}`,
  });
}

const NAME = 'should be a Verilog name: a letter, and then up to 63 letters, digits and underscores';

export const identifier = z.string({ error: NAME }).regex(/^[A-Za-z]\w{0,63}$/, { error: NAME });

/** The format version, which a file may leave out. Check it first, since a later format may have any fields. */
export const version = z
  .literal(1, {
    error: ({ input }) =>
      typeof input === 'number' && input > 1
        ? `this file has version ${input}, and this bistlab reads only version 1; update bistlab`
        : 'should be the number 1',
  })
  .optional();
