<?xml version="1.0" encoding="UTF-8"?>
<scenario name="register">
  <send retrans="500"><![CDATA[
    REGISTER sip:[remote_ip]:[remote_port] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    From: <sip:sipp@example.invalid>;tag=[call_number]
    To: <sip:sipp@example.invalid>
    Call-ID: [call_id]
    CSeq: 1 REGISTER
    Contact: <sip:sipp@[local_ip]:[local_port]>
    Max-Forwards: 70
    Content-Length: 0
  ]]></send>
  <recv response="401" auth="true"/>
  <send retrans="500"><![CDATA[
    REGISTER sip:[remote_ip]:[remote_port] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    From: <sip:sipp@example.invalid>;tag=[call_number]
    To: <sip:sipp@example.invalid>
    Call-ID: [call_id]
    CSeq: 2 REGISTER
    Contact: <sip:sipp@[local_ip]:[local_port]>
    [authentication]
    Max-Forwards: 70
    Content-Length: 0
  ]]></send>
  <recv response="200"/>
</scenario>
