// Usage: relay.js PORT URL OPTIONS   Offers permessage-deflate, which Kamailio lacks, in front of URL.
'use strict';

const { WebSocket, WebSocketServer } = require('ws');

const [port, url, options] = process.argv.slice(2);
const perMessageDeflate = { threshold: 0, ...JSON.parse(options) };

new WebSocketServer({ host: '127.0.0.1', port, perMessageDeflate }).on('connection', (client) => {
  const server = new WebSocket(url, 'sip', { origin: 'https://app.example.com' });
  client.pause();
  server.on('open', () => client.resume());
  server.on('message', (data, binary) => client.send(data, { binary }));
  client.on('message', (data, binary) => server.send(data, { binary }));
  client.on('close', () => server.close());
});
