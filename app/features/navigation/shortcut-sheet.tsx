import type { JSX } from 'preact';
import type { PageProps, Shortcut } from '../../page.ts';
import { Dialog } from '../../ui/dialog.tsx';
import './navigation.css';

const SHEET: Record<string, Shortcut[]> = {
  'Mouse and touch': [
    ['Drag, one finger', 'Orbit; look around in Fly and Walk; slide in Map'],
    ['Right or Shift drag, two fingers', 'Pan; turn and tilt in Map'],
    ['Wheel, pinch', 'Zoom towards the pointer'],
    ['Double-click', 'Fly to that point'],
  ],
  Keyboard: [
    ['Arrows, Shift + arrows', 'As a drag, and as a right drag'],
    ['+ and −', 'Zoom'],
    ['W A S D, Q E', 'Move, sink and rise; Shift hurries'],
    ['1 to 6', 'Top, bottom, front, back, left, right'],
    ['F', 'Frame everything'],
    ['N', 'Face north'],
    ['O', 'Orthographic or perspective'],
    ['Ctrl + Z, Ctrl + Y', 'Undo, redo'],
    ['Ctrl + K', 'Find a command'],
    ['?', 'This sheet'],
  ],
  Tools: [
    ['Space', 'Place a point at the ring in the middle'],
    ['Enter, double-click', 'Finish a line or an outline'],
    ['Backspace', 'Take back its last point'],
    ['Escape', 'End the tool, or else the selection'],
  ],
};

export function ShortcutSheet({ page, onClose }: PageProps & { onClose: () => void }): JSX.Element {
  const ofFeatures = page.features.flatMap(({ shortcuts = [] }) => shortcuts);
  const sheet = { ...SHEET, Tools: [...ofFeatures, ...SHEET.Tools] };
  return (
    <Dialog title="Shortcuts" onClose={onClose}>
      {Object.entries(sheet).map(([title, rows]) => (
        <table class="shortcuts">
          <caption>{title}</caption>
          <tbody>
            {rows.map(([keys, effect]) => (
              <tr>
                <th scope="row">{keys}</th>
                <td>{effect}</td>
              </tr>
            ))}
          </tbody>
        </table>
      ))}
    </Dialog>
  );
}
