/** The package's own entry would bring its encoder too. */
declare module 'draco3d/draco_decoder_nodejs.js' {
  export default function createDecoder(options: { wasmBinary: Uint8Array }): Promise<unknown>;
}
