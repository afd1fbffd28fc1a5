/** Reads DXF files with ezdxf, which also audits them. */
import { python } from './oracles.js';

const SOURCE = `
import json, sys, ezdxf
def read(path):
    drawing = ezdxf.readfile(path)
    audit, space = drawing.audit(), drawing.modelspace()
    def vertices(line):
        level = line.dxf.elevation.z
        return [[*own.xyz[:2], level if line.is_2d_polyline else own.z] for own in line.points()]
    return {
        'faults': [own.message for own in audit.errors + audit.fixes],
        'unit': drawing.header.get('$INSUNITS'),
        'points': [own.dxf.location.xyz for own in space.query('POINT')],
        'lines': [{'closed': own.is_closed, 'vertices': vertices(own)} for own in space.query('POLYLINE')],
        'labels': [own.dxf.text for own in space.query('TEXT')],
    }
print(json.dumps([read(path) for path in sys.argv[1:]]))`;

export const readDxf = (...paths) => python(SOURCE, ...paths);
