/** A layer of photographs that came without points. It has a place, but puts nothing in the G-buffer. */
import { grown } from '../../base/box.ts';
import type { FileContent, FileLayerHost } from '../../opening/file-type.ts';
import { photographsOfLayers } from './photograph-list.ts';

/** About as far as a panorama sees, so that the layer meets its scan and shares that one's pane. */
const MARGIN = 10;

export async function createContent(host: FileLayerHost): Promise<FileContent> {
  const { core, layer, files, statement } = host;
  const { photographs, warnings, location } = await core.scene.pool.run(
    'photographs.listFiles',
    { files, statement },
    { rank: 'overview', signal: layer.signal },
  );
  for (const warning of warnings) layer.warn(warning);
  await host.place(location);
  photographsOfLayers.set(layer, photographs);
  const { focus } = location;
  return { bounds: grown(layer.facts.projector?.box(focus) ?? focus, MARGIN), draw() {} };
}
