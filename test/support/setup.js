import fc from 'fast-check';

// Every run checks the same cases. TEST_SEED picks others.
fc.configureGlobal({ seed: Number(process.env.TEST_SEED ?? 1) });
