/** Importing this module defines `<stillpoint-viewer src>`. See `docs/embedding.md`. */
import { GraphicsError } from './gpu/graphics-error.ts';
import { FileLayer } from './opening/file-layer.ts';
import { Viewer } from './viewer.ts';

const TAG = 'stillpoint-viewer';

const STYLE = `
  :host { display: block; position: relative; height: 400px; background: #16191e; }
  :host([hidden]) { display: none; }
  canvas { position: absolute; inset: 0; width: 100%; height: 100%; touch-action: none; }
  p { position: absolute; inset: auto 0 0; margin: 1em; color: #e8eaed; pointer-events: none; }`;

/** A server that renders pages imports this module too, and has no elements. */
const Base: typeof HTMLElement = globalThis.HTMLElement ?? Object;

/** Fires `load` once its scan shows, and `error` (an `ErrorEvent`) if it cannot be read or drawn. */
export class StillpointViewerElement extends Base {
  static readonly observedAttributes: readonly string[] = ['src'];

  readonly #root = this.attachShadow({ mode: 'open' });
  readonly #status = document.createElement('p');
  #viewer?: Viewer;
  #opening?: AbortController;
  /** One failure can arrive twice: as the viewer's event, and as a rejection of `open`. */
  #lastError?: Error;

  /** It exists while the element is in a document, if the browser has WebGL2. */
  get viewer(): Viewer | undefined {
    return this.#viewer;
  }

  get src(): string {
    return this.getAttribute('src') ?? '';
  }

  set src(url: string) {
    this.setAttribute('src', url);
  }

  connectedCallback(): void {
    if (this.#viewer) return;
    if (Object.hasOwn(this, 'src')) {
      // It was set before the element was defined, and hides the setter.
      const { src } = this;
      Reflect.deleteProperty(this, 'src');
      this.src = src;
    }
    const style = Object.assign(document.createElement('style'), { textContent: STYLE });
    const canvas = Object.assign(document.createElement('canvas'), { ariaLabel: 'A 3D scan' });
    this.#status.role = this.#status.part.value = 'status';
    this.#root.replaceChildren(style, canvas, this.#status);
    try {
      this.#viewer = new Viewer(canvas);
    } catch (error) {
      return this.#fail(error as Error);
    }
    this.#viewer.on('error', (error) => this.#fail(error));
    this.#viewer.on('frame', () => {
      const error = this.#lastError;
      if (!(error instanceof GraphicsError && error.code === 'context-lost')) return;
      this.#lastError = undefined;
      this.#status.textContent = '';
    });
    this.#open(this.#viewer);
  }

  disconnectedCallback(): void {
    // An element that is only being moved is back by then, and keeps its viewer.
    queueMicrotask(() => {
      if (this.isConnected) return;
      this.#opening?.abort();
      this.#viewer?.dispose();
      this.#viewer = undefined;
      this.#root.replaceChildren();
    });
  }

  attributeChangedCallback(_name: string, before: string | null, now: string | null): void {
    if (this.#viewer && now !== before) this.#open(this.#viewer);
  }

  #open(viewer: Viewer): void {
    this.#opening?.abort();
    const { signal } = (this.#opening = new AbortController());
    const opened = viewer.layers.filter((own) => own.type === 'points' || own instanceof FileLayer);
    for (const layer of opened) viewer.remove(layer);
    this.#lastError = undefined;
    this.#status.textContent = this.src ? 'Loading…' : '';
    if (!this.src) return;
    viewer.open(this.src, { signal }).then(
      (dataset) => {
        if (signal.aborted) return;
        this.#status.textContent = dataset.error?.message ?? '';
        this.dispatchEvent(new Event('load'));
      },
      (error: Error) => signal.aborted || this.#fail(error),
    );
  }

  #fail(error: Error): void {
    if (error === this.#lastError) return;
    this.#lastError = error;
    this.#status.textContent = error.message;
    this.dispatchEvent(new ErrorEvent('error', { error, message: error.message }));
  }
}

declare global {
  interface HTMLElementTagNameMap {
    'stillpoint-viewer': StillpointViewerElement;
  }
}

if (globalThis.customElements && !customElements.get(TAG)) {
  customElements.define(TAG, StillpointViewerElement);
}
