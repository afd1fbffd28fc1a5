/**
 * Where the last scene is kept. Web Storage writes at once, so no reload can outrun it.
 * A reload finds its own tab's scene, and a new tab the one that changed last in any.
 * What a link opens is kept apart from the visitor's own scene.
 */
const AREAS = ['sessionStorage', 'localStorage'] as const;
type Area = (typeof AREAS)[number];

const keyOf = (kind: 'scene' | 'linked-scene' | 'link'): string =>
  `stillpoint:${kind}:${location.pathname.replace(/index\.html$/, '')}`;

const versionOf = (scene = ''): number => Number(/"version":\s*(\d+)/.exec(scene)?.[1] ?? 0);

export class SceneStore {
  readonly #link: string;
  readonly #key: string;

  /** `link` is empty for the visitor's own scene. */
  constructor(link: string) {
    this.#link = link;
    this.#key = keyOf(link ? 'linked-scene' : 'scene');
  }

  read(): string | undefined {
    const find = (key: string): string | undefined =>
      AREAS.map((area) => this.#readFrom(area, key)).find(Boolean);
    // Somebody with no scene of their own gets the last that they were shown.
    return find(this.#key) ?? find(keyOf('linked-scene'));
  }

  /** False if storage is full or unavailable. */
  write(scene: string): boolean {
    return AREAS.map((area) => this.#writeTo(area, scene)).every(Boolean);
  }

  #readFrom(area: Area, key: string): string | undefined {
    try {
      if (this.#link && window[area].getItem(keyOf('link')) !== this.#link) return undefined;
      return window[area].getItem(key) ?? undefined;
    } catch {
      return undefined;
    }
  }

  #writeTo(area: Area, scene: string): boolean {
    // What a newer Stillpoint saved is left as it is.
    if (versionOf(this.#readFrom(area, this.#key)) > versionOf(scene)) return true;
    try {
      // If the scene does not fit, the one before must not pass for this link's.
      if (this.#link) window[area].removeItem(keyOf('link'));
      window[area].setItem(this.#key, scene);
      if (this.#link) window[area].setItem(keyOf('link'), this.#link);
      return true;
    } catch {
      return false;
    }
  }
}
