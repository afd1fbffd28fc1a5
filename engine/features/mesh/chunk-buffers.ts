/** The chunks' vertices and indices on the GPU. Each array is sent when it is first drawn. */
import type { Chunk, Indices } from './model/chunk.ts';

/** Each triangle's three edges, as pairs. */
function edgesOf(indices: Indices): Indices {
  const edges = new (indices.constructor as new (length: number) => Indices)(2 * indices.length);
  for (let at = 0; at < indices.length; at++) {
    edges[2 * at] = indices[at];
    edges[2 * at + 1] = indices[at % 3 === 2 ? at - 2 : at + 1];
  }
  return edges;
}

export class ChunkBuffers {
  readonly #gl: WebGL2RenderingContext;
  readonly #arrays = new Map<Chunk, WebGLVertexArrayObject>();
  readonly #vertices: WebGLBuffer[] = [];
  readonly #faces = new Map<Indices, WebGLBuffer>();
  readonly #edges = new Map<Indices, WebGLBuffer>();

  constructor(gl: WebGL2RenderingContext) {
    this.#gl = gl;
  }

  draw(chunk: Chunk, indices: Indices, asLines: boolean): void {
    const gl = this.#gl;
    gl.bindVertexArray(this.#arrays.get(chunk) ?? this.#describe(chunk));
    // These stand in for the attributes that a chunk lacks.
    gl.vertexAttrib4f(1, 0, 0, 0, 0);
    gl.vertexAttrib4f(2, 1, 1, 1, 1);
    const known = asLines ? this.#edges : this.#faces;
    if (!known.has(indices))
      known.set(
        indices,
        this.#upload(gl.ELEMENT_ARRAY_BUFFER, asLines ? edgesOf(indices) : indices),
      );
    gl.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, known.get(indices)!);
    const type = indices instanceof Uint16Array ? gl.UNSIGNED_SHORT : gl.UNSIGNED_INT;
    gl.drawElements(asLines ? gl.LINES : gl.TRIANGLES, (asLines ? 2 : 1) * indices.length, type, 0);
  }

  clear(): void {
    const gl = this.#gl;
    for (const array of this.#arrays.values()) gl.deleteVertexArray(array);
    for (const buffer of [
      ...this.#vertices.splice(0),
      ...this.#faces.values(),
      ...this.#edges.values(),
    ])
      gl.deleteBuffer(buffer);
    for (const map of [this.#arrays, this.#faces, this.#edges]) map.clear();
  }

  #upload(binding: GLenum, values: ArrayBufferView): WebGLBuffer {
    const gl = this.#gl;
    const buffer = gl.createBuffer();
    gl.bindBuffer(binding, buffer);
    gl.bufferData(binding, values, gl.STATIC_DRAW);
    return buffer;
  }

  #describe(chunk: Chunk): WebGLVertexArrayObject {
    const gl = this.#gl;
    const array = gl.createVertexArray();
    gl.bindVertexArray(array);
    const attributes = [
      [chunk.positions, 3, gl.FLOAT],
      [chunk.normals, 4, gl.BYTE],
      [chunk.colours, 4, gl.UNSIGNED_BYTE],
      [chunk.uvs, 2, gl.FLOAT],
    ] as const;
    attributes.forEach(([values, size, type], location) => {
      if (!values) return;
      this.#vertices.push(this.#upload(gl.ARRAY_BUFFER, values));
      gl.enableVertexAttribArray(location);
      gl.vertexAttribPointer(location, size, type, type !== gl.FLOAT, 0, 0);
    });
    gl.bindBuffer(gl.ARRAY_BUFFER, null);
    this.#arrays.set(chunk, array);
    return array;
  }
}
