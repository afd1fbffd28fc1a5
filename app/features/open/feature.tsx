import type { PageFeature } from '../../page.ts';
import { noteLeftoverViews } from '../../ui/bring-into-view.ts';
import { isEmpty } from '../../ui/inspecting.ts';
import { Failures } from './failures.tsx';
import { DropZone, FilePicker, openingCommands } from './file-input.tsx';
import { layerItems } from './layer-items.tsx';
import { Welcome } from './welcome.tsx';

export default {
  order: 0,
  start: noteLeftoverViews,
  Header: FilePicker,
  List: Failures,
  items: layerItems,
  commands: openingCommands,

  Window: ({ page }) => (
    <>
      {isEmpty(page) && <Welcome page={page} />}
      <DropZone page={page} />
    </>
  ),
} satisfies PageFeature;
