import { ScanError } from '../../base/scan-error.ts';
import type { Core } from '../../core.ts';
import { statementOf } from '../../formats/statement.ts';
import type { ScanStatement } from '../../formats/statement.ts';
import type { FileLayer } from '../../opening/file-layer.ts';
import { openerOf } from '../../opening/opener.ts';

/** Replaces a mesh, a model or a drawing with one that is read by `statement`. */
export function restatedLayer(core: Core, layer: FileLayer, statement: ScanStatement): FileLayer {
  const { file, transform, ...saved } = layer.save();
  const { format, url, cacheId, unit, up } = file!;
  if (!layer.source && !url && !cacheId)
    throw new ScanError(layer.name, 'it has no file to be read from again', 'unsupported');
  // A move or a turn that was made for other axes, or in another unit, would misplace it.
  const sameAxes = up === statement.up && unit === statement.unit;
  core.scene.remove(layer);
  return openerOf(core).add(
    { ...saved, transform: sameAxes ? transform : undefined },
    { format, url, cacheId, ...statementOf(statement) },
    layer.source,
  );
}
