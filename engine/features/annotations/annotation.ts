import type { Vec3 } from '../../base/box.ts';
import { checkedCamera } from '../../frame/camera.ts';
import type { CameraState } from '../../frame/camera.ts';
import { checkedPoint, loadedPoint, savedPoint } from '../../frame/scene-point.ts';
import type { SavedPoint, ScenePoint } from '../../frame/scene-point.ts';
import { checkedText } from '../../scene/undoable-list.ts';
import type { ItemKind } from '../../scene/undoable-list.ts';

export interface AnnotationInput {
  readonly point: ScenePoint | Vec3;
  readonly title?: string;
  readonly text?: string;
  /** A JPEG, PNG or WebP picture as a base64 `data:` URL. An empty string takes it away. */
  readonly picture?: string;
  /** A camera, such as `viewer.camera`. By default, the present view. */
  readonly view?: CameraState;
  /** False hides it in the page, in its pictures and in its drawings. */
  readonly visible?: boolean;
}

export interface Annotation {
  readonly id: number;
  readonly point: ScenePoint;
  /** Plain text, like `text`: neither is ever read as HTML. */
  readonly title: string;
  readonly text: string;
  /** A `data:` URL, so that showing it asks no server. */
  readonly picture?: string;
  /** In true coordinates, so it follows the point's dataset in a layout. */
  readonly view: CameraState;
  /** Absent unless it is hidden. */
  readonly visible?: boolean;
}

/** SVG is left out, as it is a document and not only pixels. */
const PICTURE = /^data:image\/(jpeg|png|webp);base64,[A-Za-z0-9+/]+={0,2}$/;
const MAX_PICTURE_LENGTH = 2 << 20;

function checkedPicture(picture: string): string {
  if (checkedText(picture, 'picture').length > MAX_PICTURE_LENGTH)
    throw new RangeError('The picture of an annotation may take at most 1.5 MB.');
  if (!PICTURE.test(picture))
    throw new TypeError('The picture must be a JPEG, PNG or WebP as a base64 data: URL.');
  return picture;
}

export const annotationOf = (id: number, input: AnnotationInput): Annotation =>
  Object.freeze({
    id,
    point: checkedPoint(input.point),
    title: checkedText(input.title ?? `Note ${id}`, 'title'),
    text: checkedText(input.text ?? '', 'text'),
    ...(input.picture && { picture: checkedPicture(input.picture) }),
    view: Object.freeze(checkedCamera({ ...input.view! })),
    ...(input.visible === false && { visible: false }),
  });

type SavedAnnotation = Omit<Annotation, 'point'> & { point: SavedPoint };

export const ANNOTATION: ItemKind<Annotation, SavedAnnotation> = {
  section: 'annotations',
  noun: 'annotation',
  save: (annotation, datasets) => ({
    ...annotation,
    point: savedPoint(annotation.point, datasets),
  }),
  load: (saved, datasets) =>
    annotationOf(saved.id, { ...saved, point: loadedPoint(saved.point, datasets) }),
};
