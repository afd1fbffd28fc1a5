import { createServer } from 'node:http';

/** An HTTP server on a free port of the loopback address. */
export async function startServer(onRequest, onUpgrade) {
  const server = createServer((request, response) => {
    response.setHeader('Access-Control-Allow-Origin', '*');
    onRequest(request, response);
  });
  if (onUpgrade) server.on('upgrade', onUpgrade);
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  return {
    host: `127.0.0.1:${server.address().port}`,
    close() {
      server.close();
      server.closeAllConnections();
    },
  };
}
