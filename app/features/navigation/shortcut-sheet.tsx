import type { JSX } from 'preact';
import { Dialog } from '../../ui/dialog.tsx';

const SHEET: Record<string, [keys: string, effect: string][]> = {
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
    ['?', 'This sheet'],
  ],
  Tools: [
    ['M', 'Measure'],
    ['Space', 'Place a point at the ring in the middle'],
    ['Enter, double-click', 'Finish a line or an outline'],
    ['Backspace', 'Take back its last point'],
    ['W or ↑, S or ↓', 'On a tour: go on the way you face, or stop and go back'],
    ['B', 'Select points; Alt subtracts, Ctrl + drag orbits'],
    ['Delete', 'Delete the selected points'],
    ['Escape', 'Put the tool down'],
  ],
};

export function ShortcutSheet({ onClose }: { onClose: () => void }): JSX.Element {
  return (
    <Dialog title="Shortcuts" onClose={onClose}>
      {Object.entries(SHEET).map(([title, rows]) => (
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
