<?xml version="1.0" encoding="UTF-8"?>
<!-- Calls through the proxy and follows its Record-Route. The User-Agent is broken on purpose. -->
<scenario name="caller">
  <send retrans="500"><![CDATA[
    INVITE sip:bob@[remote_ip]:[remote_port] SIP/2.0
    Via: SIP/2.0/[transport] caller.example.invalid;rport;branch=[branch]
    Max-Forwards: 70
    From: <sip:alice@example.invalid>;tag=a[call_number]
    To: <sip:bob@example.invalid>
    Call-ID: [call_id]
    CSeq: 1 INVITE
    Contact: <sip:alice@[local_ip]:[local_port];transport=[transport]>
    User-Agent: phone (unclosed
    Content-Type: application/sdp
    Content-Length: [len]

    v=0
    o=- 1 1 IN IP4 [local_ip]
    s=-
    c=IN IP4 [media_ip]
    t=0 0
    m=audio [media_port] RTP/AVP 8
  ]]></send>
  <recv response="180" optional="true"/>
  <recv response="200" rrs="true">
    <action>
      <ereg regexp="^ *SIP/2.0/... caller[^,]*received=127.0.0.1$" search_in="hdr" header="Via:"
            check_it="true" assign_to="seen"/>
    </action>
  </recv>
  <send><![CDATA[
    ACK [next_url] SIP/2.0
    Via: SIP/2.0/[transport] caller.example.invalid;rport;branch=[branch]
    Max-Forwards: 70
    [routes]
    From: <sip:alice@example.invalid>;tag=a[call_number]
    To: <sip:bob@example.invalid>[peer_tag_param]
    Call-ID: [call_id]
    CSeq: 1 ACK
    Content-Length: 0
  ]]></send>
  <send retrans="500"><![CDATA[
    BYE [next_url] SIP/2.0
    Via: SIP/2.0/[transport] caller.example.invalid;rport;branch=[branch]
    Max-Forwards: 70
    [routes]
    From: <sip:alice@example.invalid>;tag=a[call_number]
    To: <sip:bob@example.invalid>[peer_tag_param]
    Call-ID: [call_id]
    CSeq: 2 BYE
    Content-Length: 0
  ]]></send>
  <recv response="200"/>
  <Reference variables="seen"/>
</scenario>
