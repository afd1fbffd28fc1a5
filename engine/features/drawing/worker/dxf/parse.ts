/**
 * Parses a DXF file with dxf-parser, but keeps each entity's group codes as they are. The library's
 * own entities drop elevations, extrusions and weights, without which shapes land in wrong places.
 */
import { DxfParser } from 'dxf-parser/dist/index.js';
import type { IDxf, IEntity } from 'dxf-parser/dist/index.js';
import type DxfArrayScanner from 'dxf-parser/dist/DxfArrayScanner.js';
import type { EntityName } from 'dxf-parser/dist/entities/geomtry.js';
import type { Vec3 } from '../../../../base/box.ts';
import { startsWith } from '../../../../io/byte-source.ts';

export type Group = ReturnType<DxfArrayScanner['next']>;

/** The groups from this one on belong to an object that is embedded in the entity. */
const EMBEDDED_OBJECT = 101;

export class Entity {
  readonly type: string;
  readonly groups: readonly Group[];

  constructor(type: string, groups: readonly Group[]) {
    this.type = type;
    this.groups = groups;
  }

  all(code: number): Group['value'][] {
    return this.groups.filter((group) => group.code === code).map(({ value }) => value);
  }

  text(code: number): string {
    return String(this.groups.find((group) => group.code === code)?.value ?? '');
  }

  number(code: number, absent = 0): number {
    return Number(this.groups.find((group) => group.code === code)?.value ?? absent);
  }

  /** `code` is that of x. A missing x or y is NaN. */
  point(code: number): Vec3 {
    return [this.number(code, NaN), this.number(code + 10, NaN), this.number(code + 20)];
  }

  /** Cuts the groups into runs that each begin with `code`, such as a polyline's vertices. */
  runs(code: number): Entity[] {
    const runs: Group[][] = [];
    for (const group of this.groups) {
      if (group.code === code) runs.push([]);
      runs.at(-1)?.push(group);
    }
    return runs.map((groups) => new Entity(this.type, groups));
  }
}

const handlerOf = (type: string): Parameters<DxfParser['registerEntityHandler']>[0] =>
  class {
    ForEntityName = type as EntityName;
    parseEntity(scanner: DxfArrayScanner): IEntity {
      const groups: Group[] = [];
      for (let group = scanner.next(); group.code !== 0; group = scanner.next()) groups.push(group);
      const end = groups.findIndex(({ code }) => code === EMBEDDED_OBJECT);
      return new Entity(type, end < 0 ? groups : groups.slice(0, end)) as unknown as IEntity;
    }
  };

const ASIAN_CODE_PAGES = new Map([
  ['932', 'shift_jis'],
  ['936', 'gbk'],
  ['949', 'euc-kr'],
  ['950', 'big5'],
]);

/** Text is UTF-8 from AutoCAD 2007 on, and before that in a Windows code page. */
export function decodeText(bytes: Uint8Array, codePage = '1252'): string {
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    const known = /^(874|125[0-8])$/.test(codePage) ? `windows-${codePage}` : 'windows-1252';
    return new TextDecoder(ASIAN_CODE_PAGES.get(codePage) ?? known).decode(bytes);
  }
}

/** `cutShort` says that the file ends early, and was read up to its last whole entity. */
export function parseDxf(bytes: Uint8Array): { dxf: IDxf; cutShort: boolean } {
  if (startsWith(bytes, 'AutoCAD Binary DXF'))
    throw new Error('it is a binary DXF file; save it as ASCII DXF');
  const head = new TextDecoder('latin1').decode(bytes.subarray(0, 4096));
  let text = decodeText(bytes, /\$DWGCODEPAGE\s+3\s+ANSI_(\d+)/i.exec(head)?.[1]).trimStart();
  if (!/^[ \t]*0[ \t]*[\r\n]+SECTION/m.test(text)) throw new Error('it is not a DXF file');

  const parser = new DxfParser();
  const types = new Set<string>();
  let last = { type: '', index: 0 };
  // A group code is a number, so a word after a line with only a zero is the type of a record.
  for (const match of text.matchAll(/^[ \t]*0[ \t]*(?:\r\n?|\n)[ \t]*(\d*[A-Z]\w*)/gm)) {
    types.add(match[1]);
    last = { type: match[1], index: match.index };
  }
  for (const type of types) parser.registerEntityHandler(handlerOf(type));
  const cutShort = !types.has('EOF') && last.type !== 'ENDSEC';
  if (!types.has('EOF')) text = `${text.slice(0, last.index)}0\nENDSEC\n0\nEOF\n`;
  try {
    return { dxf: parser.parseSync(text)!, cutShort };
  } catch (error) {
    const reason = `its DXF is damaged or cut short (${(error as Error).message})`;
    throw new Error(reason, { cause: error });
  }
}
