/** Takes a mesh's files to chunks and their levels of detail. This loads with the first mesh. */
import { buffersOf } from '../../formats/mesh/spec/mesh.ts';
import type { PickedElement } from '../../formats/mesh/spec/mesh.ts';
import type { FileContent, FileLayerHost } from '../../opening/file-type.ts';
import { MeshContent } from './mesh-content.ts';
import type { Chunk } from './model/chunk.ts';
import { MOVING_TRIANGLES } from './model/levels.ts';
import type { MeshToSplit } from './worker/split.ts';

/** A mesh with fewer triangles is drawn whole, also while the camera moves. */
const SIMPLIFIED_TRIANGLES = MOVING_TRIANGLES / 5;
/** Where each step ends on the progress bar, whose first half is for fetching. */
const [READ_SHARE, SPLIT_SHARE] = [0.65, 0.75];

function groupsOf(elements: readonly PickedElement[]): number[] {
  const numbers = new Map<string, number>();
  return elements.map(({ storey, type }) => {
    const key = `${type} ${storey}`;
    return numbers.get(key) ?? numbers.set(key, numbers.size).size - 1;
  });
}

async function addLevels({ core, layer, progress }: FileLayerHost, chunks: Chunk[]): Promise<void> {
  const task = { rank: 'build', order: layer.id, signal: layer.signal } as const;
  let done = 0;
  await Promise.all(
    chunks.map(async (chunk) => {
      const shape = { positions: chunk.positions, indices: chunk.indices, hasSeams: !!chunk.uvs };
      chunk.levels = await core.scene.pool.run('mesh.simplify', shape, task);
      progress(SPLIT_SHARE + ((1 - SPLIT_SHARE) * ++done) / chunks.length);
    }),
  );
}

export async function createContent(host: FileLayerHost): Promise<FileContent> {
  const { core, layer, files, statement, progress } = host;
  const { pool } = core.scene;
  const task = { rank: 'overview', order: layer.id, signal: layer.signal } as const;
  const onProgress = (done: number): void => progress(0.5 + (READ_SHARE - 0.5) * done);
  const { materials, images, elements, storeys, warnings, crs, metresPerUnit, ...geometry } =
    await pool.run('mesh.read', { files, statement }, { ...task, onProgress });
  for (const warning of warnings) layer.warn(warning);
  const triangles = geometry.indices.length / 3;
  const reprojection = await host.place({ crs, metresPerUnit, focus: geometry.bounds });

  let mesh: MeshToSplit = { ...geometry, groupOfElement: groupsOf(elements) };
  const handingOver = (): typeof task & { transfer: ArrayBufferLike[] } => ({
    ...task,
    transfer: buffersOf(mesh),
  });
  if (reprojection) mesh = await pool.run('mesh.reproject', { mesh, reprojection }, handingOver());
  const description = { materials, images, elements, storeys };
  const content = new MeshContent(host, description, triangles, mesh.bounds);

  async function build(): Promise<void> {
    const chunks = await pool.run(
      'mesh.split',
      { mesh },
      {
        ...handingOver(),
        onProgress: (done) => progress(READ_SHARE + (SPLIT_SHARE - READ_SHARE) * done),
      },
    );
    if (triangles > SIMPLIFIED_TRIANGLES) await addLevels(host, chunks);
    content.show(chunks, false);
  }

  if (triangles <= MOVING_TRIANGLES) {
    await build();
  } else {
    let draft: Chunk[];
    [mesh, draft] = await pool.run('mesh.draft', { mesh }, handingOver());
    content.show(draft, true);
    content.built = build();
  }
  return content;
}
