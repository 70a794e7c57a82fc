// Importing this changes only the types: see strict.d.ts.

export {};
