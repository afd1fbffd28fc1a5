import { fly } from '../../frame/flight.ts';
import { checkedPoint, shownView, trueView } from '../../frame/scene-point.ts';
import { steeredCamera } from '../../gpu/steered-camera.ts';
import { perViewerWithWork } from '../../saving/per-viewer.ts';
import { UndoableList } from '../../scene/undoable-list.ts';
import type { Viewer } from '../../viewer.ts';
import { ANNOTATION, annotationOf } from './annotation.ts';
import type { Annotation, AnnotationInput } from './annotation.ts';

export type { Annotation, AnnotationInput } from './annotation.ts';

/** Every change is a step of `historyOf`, and fires the viewer's `change` event. */
export interface Annotations {
  readonly list: readonly Annotation[];
  add(annotation: AnnotationInput): Annotation;
  update(id: number, change: Partial<AnnotationInput>): Annotation;
  remove(id: number): void;
  /** Flies to its saved view. False if something else moved the camera on the way. */
  show(id: number): Promise<boolean>;
}

export const annotationsOf: (viewer: Viewer) => Annotations = perViewerWithWork(
  (core): Annotations => {
    const store = new UndoableList(core.scene, ANNOTATION);
    return {
      get list() {
        return store.items;
      },
      add(input) {
        const point = checkedPoint(input?.point);
        const view = trueView(input.view ?? steeredCamera(core, point.dataset), point.dataset);
        return store.add(annotationOf(store.nextId, { ...input, point, view }));
      },
      update(id, change) {
        const before = store.get(id);
        const { title = before.title, text = before.text, picture = before.picture } = change;
        const point = checkedPoint(change.point ?? before.point);
        const view = change.view ? trueView(change.view, point.dataset) : before.view;
        const { visible = before.visible } = change;
        return store.replace(annotationOf(id, { title, text, picture, point, view, visible }));
      },
      remove: (id) => store.remove(id),
      async show(id) {
        const { view, point } = store.get(id);
        return fly(steeredCamera(core, point.dataset), shownView(view, point.dataset), core.signal);
      },
    };
  },
);
