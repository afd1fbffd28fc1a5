/** Lets the user choose where the locator's background comes from, if from anywhere. */
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { PageProps } from '../../page.ts';
import { ErrorLine } from '../../ui/error-line.tsx';
import { Choice, TextField } from '../../ui/fields.tsx';

export interface BaseMap {
  /** An address with {z}, {x} and {y} or {-y}. */
  readonly tiles: string;
  readonly credit: string;
  readonly creditUrl?: string;
}

const OPEN_STREET_MAP: BaseMap = {
  tiles: 'https://tile.openstreetmap.org/{z}/{x}/{y}.png',
  credit: '© OpenStreetMap contributors',
  creditUrl: 'https://www.openstreetmap.org/copyright',
};
const KINDS = [
  ['none', 'None'],
  ['osm', 'OpenStreetMap'],
  ['own', 'Another tile server'],
] as const;
type Kind = (typeof KINDS)[number][0];

/** The user's own server is remembered in this browser, and never in a scene. */
const STORAGE_KEY = 'stillpoint base map';
const VERSION = 1;

const isTemplate = (tiles: string): boolean =>
  /^https?:\/\//i.test(tiles) &&
  [/\{z\}/, /\{x\}/, /\{-?y\}/].every((part) => part.test(tiles)) &&
  !tiles.replaceAll(/\{([zxsr]|-?y)\}/g, '').includes('{');

function remembered(): BaseMap {
  try {
    const { version, tiles, credit } = JSON.parse(localStorage.getItem(STORAGE_KEY)!);
    if (version === VERSION) return { tiles: String(tiles), credit: String(credit) };
  } catch {
    // Nothing is stored, or the browser allows no storage.
  }
  return { tiles: '', credit: '' };
}

export function BaseMapChoice({
  page,
  onChange,
}: PageProps & { onChange(map: BaseMap | undefined): void }): JSX.Element {
  const [kind, setKind] = useState<Kind>('none');
  const [own, setOwn] = useState(remembered);
  function choose(chosen: Kind, server = own): void {
    setKind(chosen);
    onChange(
      { none: undefined, osm: OPEN_STREET_MAP, own: isTemplate(server.tiles) ? server : undefined }[
        chosen
      ],
    );
  }
  function change(server: BaseMap): void {
    setOwn(server);
    choose('own', server);
    try {
      localStorage.setItem(STORAGE_KEY, JSON.stringify({ version: VERSION, ...server }));
    } catch {
      page.notices.info('This browser will not remember the tile server.');
    }
  }
  return (
    <div class="stack">
      <Choice label="Base map" value={kind} options={KINDS} onChange={choose} />
      {kind === 'own' && (
        <>
          <TextField
            label="Address of the tiles"
            placeholder="https://…/{z}/{x}/{y}.png"
            value={own.tiles}
            onChange={(tiles) => change({ ...own, tiles: tiles.trim() })}
          />
          <TextField
            label="Credit"
            placeholder="Credit"
            value={own.credit}
            onChange={(credit) => change({ ...own, credit })}
          />
          {own.tiles && !isTemplate(own.tiles) && (
            <ErrorLine text="It must be a web address with {z}, {x} and {y} in it." />
          )}
        </>
      )}
    </div>
  );
}
