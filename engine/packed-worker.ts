/** The entry point of the package's workers, which ask the page for modules that load on demand. */
import './worker.ts';

async function importPart(wantedPart: string): Promise<unknown> {
  const { port1, port2 } = new MessageChannel();
  self.postMessage({ wantedPart }, { transfer: [port2] });
  const { data } = await new Promise<MessageEvent<{ url: string; failure?: string }>>(
    (resolve) => (port1.onmessage = resolve),
  );
  port1.close();
  if (data.failure !== undefined) throw new Error(data.failure);
  return import(/* @vite-ignore */ data.url);
}

const imported = new Map<string, Promise<unknown>>();

Object.assign(self, {
  /** Takes the place of `import()`, which readers call for every block: the page is asked once. */
  importPackedPart(name: string): Promise<unknown> {
    if (!imported.has(name)) {
      const part = importPart(name);
      imported.set(name, part);
      part.catch(() => imported.delete(name));
    }
    return imported.get(name)!;
  },
});
