/** The names, storeys and properties of a model's elements. */
import type { PickedElement } from '../mesh/spec/mesh.ts';
import { idsOf, numberOf, textOf, valueOf } from './ifc-model.ts';
import type { Entity, IfcModel } from './ifc-model.ts';

type Property = NonNullable<PickedElement['properties']>[number];

/** Of properties within properties, and of elements within elements. */
const MAX_DEPTH = 16;

function textOfValue(attribute: unknown): string {
  if (Array.isArray(attribute)) return attribute.map(textOfValue).join(', ');
  return textOf(attribute);
}

function propertiesIn(model: IfcModel, group: Entity, set: string, seen: Set<number>): Property[] {
  const members = model.entities(group.HasProperties ?? group.Quantities ?? group.HasQuantities);
  return members.flatMap((own) => {
    if (seen.has(own.expressID)) return [];
    seen.add(own.expressID);
    const name = textOf(own.Name);
    if (own.HasProperties || own.HasQuantities)
      return set.split(' / ').length < MAX_DEPTH
        ? propertiesIn(model, own, `${set} / ${name}`, seen)
        : [];
    const values = Object.keys(own).filter((key) => /Values?$/.test(key) && own[key] !== null);
    return { set, name, value: values.map((key) => textOfValue(own[key])).join(' to ') };
  });
}

export class IfcElements {
  /** Lowest first. */
  readonly storeys: string[] = [];
  readonly #model: IfcModel;
  readonly #storeyNames = new Map<number, string>();
  /** What each element is contained in, or is a part of. */
  readonly #parents = new Map<number, number>();
  readonly #setsOf = new Map<number, number[]>();
  readonly #sets = new Map<number, Property[]>();

  constructor(model: IfcModel) {
    this.#model = model;
    const height = (storey: Entity): number => numberOf(storey.Elevation) ?? 0;
    for (const storey of model.all('IFCBUILDINGSTOREY').sort((a, b) => height(a) - height(b))) {
      const name = textOf(storey.Name) || textOf(storey.LongName) || `Storey #${storey.expressID}`;
      this.#storeyNames.set(storey.expressID, name);
      if (!this.storeys.includes(name)) this.storeys.push(name);
    }
    for (const [relation, parts, whole] of [
      ['IFCRELAGGREGATES', 'RelatedObjects', 'RelatingObject'],
      ['IFCRELCONTAINEDINSPATIALSTRUCTURE', 'RelatedElements', 'RelatingStructure'],
    ]) {
      for (const own of model.all(relation))
        for (const part of idsOf(own[parts])) this.#parents.set(part, idsOf(own[whole])[0]);
    }
    for (const own of model.all('IFCRELDEFINESBYTYPE'))
      this.#attach(own, idsOf(model.entity(own.RelatingType)?.HasPropertySets));
    for (const own of model.all('IFCRELDEFINESBYPROPERTIES')) {
      const definition = own.RelatingPropertyDefinition;
      this.#attach(own, idsOf(Array.isArray(definition) ? definition : valueOf(definition)));
    }
  }

  describe(id: number): PickedElement {
    const entity = this.#model.entity(id);
    let storey: number | undefined = id;
    for (let depth = 0; depth < MAX_DEPTH && storey && !this.#storeyNames.has(storey); depth++)
      storey = this.#parents.get(storey);
    const attributes = ['Description', 'ObjectType', 'Tag'].flatMap((name) =>
      textOf(entity?.[name]) ? { set: 'Attributes', name, value: textOf(entity![name]) } : [],
    );
    // An element's own value comes later than its type's, and replaces it.
    const all = [...attributes, ...(this.#setsOf.get(id) ?? []).flatMap((set) => this.#set(set))];
    return {
      name: textOf(entity?.Name),
      type: entity && this.#model.classOf(entity),
      storey: this.#storeyNames.get(storey ?? 0),
      globalId: textOf(entity?.GlobalId),
      properties: [...new Map(all.map((own) => [`${own.set}\n${own.name}`, own])).values()],
    };
  }

  #attach(relation: Entity, sets: readonly number[]): void {
    for (const id of idsOf(relation.RelatedObjects))
      this.#setsOf.set(id, [...(this.#setsOf.get(id) ?? []), ...sets]);
  }

  #set(id: number): Property[] {
    if (!this.#sets.has(id)) {
      const set = this.#model.entity(id);
      this.#sets.set(id, set ? propertiesIn(this.#model, set, textOf(set.Name), new Set()) : []);
    }
    return this.#sets.get(id)!;
  }
}
