/** The system that GeoJSON's older `crs` member names, in a form that `parseCrs` takes. */
export function systemOfGeoJson(root: object): string | undefined {
  const { crs } = root as { crs?: { properties?: { name?: unknown } } };
  if (!crs) return undefined;
  const name = String(crs.properties?.name);
  if (name.endsWith('CRS84')) return 'EPSG:4326';
  const code = /EPSG(?::+(?:[\d.]*:)?|\/0\/)(\d+)/i.exec(name)?.[1];
  return code ? `EPSG:${code}` : name;
}
