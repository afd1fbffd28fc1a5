// A Vite plugin for the libraries that read models, each of which is one file for Node and browsers.
const LIBRARY = /[\\/]node_modules[\\/](draco3d|web-ifc|@gltf-transform)[\\/].*\.js$/;
const NOTHING = '\0no-node-module';

export const modelLibraries = (forNode) => ({
  name: 'model-libraries',
  enforce: 'pre',
  resolveId: {
    filter: { id: /^node:/ },
    handler: (id, importer) => (!forNode && LIBRARY.test(importer ?? '') ? NOTHING : undefined),
  },
  load: { filter: { id: /^\0no-node-module$/ }, handler: () => 'export default {};' },
  // An ES module has no such name. They would look for their binaries there, which they are given.
  transform: { filter: { id: LIBRARY }, handler: (code) => code.replaceAll('__dirname', '"."') },
});
