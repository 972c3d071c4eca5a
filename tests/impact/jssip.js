// JsSIP's parser and sanity check, as its user agent runs them. The output is as in receiver.h.
const fs = require("fs");
const path = require("path");

const part = (name) => require(path.join(path.dirname(require.resolve("jssip")), name));
const { parseMessage } = part("Parser.js");
const sanityCheck = part("sanityCheck.js");

const agent = { configuration: { jssip_id: "agent" }, _transactions: { ist: {}, nist: {} } };
const nowhere = { send() {} };

function fieldsOf(text) {
  const sip = parseMessage(text, agent);
  if (!sip || !sanityCheck(sip, agent, nowhere)) return { taken: 0 };
  return {
    taken: 1,
    "uri-user": sip.ruri?.user,
    "uri-host": sip.ruri?.host,
    "via-host": sip.via.host,
    "via-port": sip.via.port,
    branch: sip.via_branch,
    "from-tag": sip.from_tag,
    "to-tag": sip.to_tag,
    "call-id": sip.call_id,
    cseq: sip.cseq,
    "contact-host": sip.parseHeader("contact")?.uri?.host,
  };
}

for (const file of process.argv.slice(2)) {
  let fields;
  try {
    fields = fieldsOf(fs.readFileSync(file, "utf8"));
  } catch {
    fields = { crashed: 1 };
  }
  const shown = (value) => String(value ?? "").replace(/[^ -~]/g, "?");
  console.log(Object.entries(fields).map(([name, value]) => `${name}=${shown(value)}`).join("\t"));
}
