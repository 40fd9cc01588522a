// What the kernels import. `server/codec/wasm/kernels.ts` provides it.

/** 32 unpredictable bits. */
export declare function randomWord(): u32;
