// Usage: phone.js URL STEP...   JsSIP registers, takes the steps, unregisters and closes.
'use strict';

const JsSIP = require('jssip');
const WebSocket = require('ws');

const [url, ...steps] = process.argv.slice(2);

// What a browser would provide. Only signalling is under test, so the offer is a fixed one.
globalThis.WebSocket = class extends WebSocket {
  constructor(address, protocol) {
    super(address, protocol, { origin: 'https://app.example.com', perMessageDeflate: { threshold: 0 } });
  }
};
globalThis.RTCSessionDescription = function (description) {
  return description;
};
globalThis.RTCPeerConnection = class extends EventTarget {
  iceGatheringState = 'complete';
  signalingState = 'stable';
  async createOffer() {
    const lines = ['v=0', 'o=- 1 1 IN IP4 127.0.0.1', 's=-', 'c=IN IP4 127.0.0.1', 't=0 0', 'm=audio 9 RTP/AVP 8', ''];
    return { type: 'offer', sdp: lines.join('\r\n') };
  }
  async setLocalDescription(description) {
    this.localDescription = description;
  }
  async setRemoteDescription() {}
  close() {}
};
globalThis.window = globalThis;

const phone = new JsSIP.UA({
  sockets: [new JsSIP.WebSocketInterface(url)],
  uri: 'sip:alice@example.invalid',
  display_name: 'Zoë',
  session_timers: false,
});

function outcome(emitter, success, failure) {
  return new Promise((resolve, reject) => {
    emitter.once(success, resolve);
    emitter.once(failure, (event) => reject(new Error(`${failure}: ${event.cause}`)));
  });
}

async function call(user, ender) {
  const session = phone.call(`sip:${user}@example.invalid`, { mediaConstraints: { audio: false, video: false } });
  const ended = outcome(session, 'ended', 'failed');
  await outcome(session, 'confirmed', 'failed');
  if (ender === 'local') {
    session.terminate();
  }
  if ((await ended).originator !== ender) {
    throw new Error('the wrong side ended the call');
  }
}

const actions = {
  message: () => outcome(phone.sendMessage('sip:bob@example.invalid', 'Grüße ☎'), 'succeeded', 'failed'),
  call: () => call('bob', 'local'),
  'call-and-be-hung-up-on': () => call('busy', 'remote'),
};

async function main() {
  phone.start();
  await outcome(phone, 'registered', 'registrationFailed');
  for (const step of steps) {
    await actions[step]();
  }
  phone.unregister();
  if ((await outcome(phone, 'unregistered', 'disconnected')).cause) {
    throw new Error('could not unregister');
  }
  phone.stop();
  await outcome(phone, 'disconnected', 'connected');
}

main().then(() => process.exit(0));
