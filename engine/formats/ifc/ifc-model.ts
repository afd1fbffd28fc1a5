/** An IFC file opened in web-ifc, and the few ways in which its entities are read. */
import { IfcAPI, LogLevel } from 'web-ifc';
import { bytesOfBase64 } from '../../base/base64.ts';

/** An entity. web-ifc wraps each attribute as `{ value }`, in which a reference is a number. */
export type Entity = { readonly expressID: number; readonly type: number } & Record<
  string,
  unknown
>;

export const valueOf = (attribute: unknown): unknown =>
  typeof attribute === 'object' ? (attribute as { value?: unknown } | null)?.value : attribute;

export const textOf = (attribute: unknown): string => String(valueOf(attribute) ?? '');

export function numberOf(attribute: unknown): number | undefined {
  const number = Number(valueOf(attribute) ?? NaN);
  return Number.isFinite(number) ? number : undefined;
}

export const idsOf = (attribute: unknown): number[] =>
  [attribute].flat(2).flatMap((own) => numberOf(own) ?? []);

/** The package carries its binary inside a module, so that it needs no address of its own. */
async function initialise(api: IfcAPI): Promise<void> {
  if (!import.meta.env.SSR) {
    const { default: url } = await import('web-ifc/web-ifc.wasm?url&inline');
    const bytes = bytesOfBase64(url.slice(url.indexOf(',') + 1));
    const address = URL.createObjectURL(new Blob([bytes], { type: 'application/wasm' }));
    return api.Init(() => address, true).finally(() => URL.revokeObjectURL(address));
  }
  // In Node, web-ifc reads its binary only from a file.
  const { default: url } = await import('web-ifc/web-ifc-node.wasm?url&inline');
  const fs = process.getBuiltinModule('node:fs');
  const folder = fs.mkdtempSync(`${process.getBuiltinModule('node:os').tmpdir()}/stillpoint-ifc-`);
  try {
    fs.writeFileSync(`${folder}/web-ifc.wasm`, bytesOfBase64(url.slice(url.indexOf(',') + 1)));
    await api.Init(() => `${folder}/web-ifc.wasm`, true);
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
}

export class IfcModel {
  readonly api: IfcAPI;
  readonly id: number;

  private constructor(api: IfcAPI, id: number) {
    this.api = api;
    this.id = id;
  }

  /** Each file gets its own WebAssembly memory, which never shrinks and is freed with the model. */
  static async open(bytes: Uint8Array): Promise<IfcModel> {
    const api = new IfcAPI();
    await initialise(api);
    api.SetLogLevel(LogLevel.LOG_LEVEL_OFF);
    const id = api.OpenModel(bytes);
    if (id < 0) throw new RangeError('its schema is not IFC 2x3, 4 or 4.3');
    return new IfcModel(api, id);
  }

  /** Undefined for a reference to an entity that is missing or damaged. */
  entity(reference: unknown): Entity | undefined {
    const id = numberOf(reference);
    try {
      return id ? (this.api.GetLine(this.id, id) as Entity | undefined) : undefined;
    } catch {
      return undefined;
    }
  }

  entities(references: unknown): Entity[] {
    return idsOf(references).flatMap((id) => this.entity(id) ?? []);
  }

  /** Every entity of a class, such as `IFCSITE`. */
  all(className: string): Entity[] {
    const ids = this.api.GetLineIDsWithType(this.id, this.api.GetTypeCodeFromName(className));
    return this.entities(Array.from({ length: ids.size() }, (_, at) => ids.get(at)));
  }

  classOf({ type }: Entity): string {
    return this.api.GetNameFromTypeCode(type);
  }
}
