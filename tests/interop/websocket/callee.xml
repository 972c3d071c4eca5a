<?xml version="1.0" encoding="UTF-8"?>
<!-- Registrar and callee. The user "busy" hangs up at once; any other waits for the BYE. -->
<scenario name="callee">
  <recv request="MESSAGE" optional="true" next="answer"/>
  <recv request="INVITE" optional="true" next="call" rrs="true">
    <action>
      <ereg regexp="^INVITE sip:busy@" search_in="msg" assign_to="is_busy"/>
      <ereg regexp=".*" search_in="hdr" header="From:" assign_to="caller"/>
    </action>
  </recv>
  <recv request="REGISTER">
    <action>
      <ereg regexp=";flow=" search_in="hdr" header="Path:" check_it="true" assign_to="path"/>
    </action>
  </recv>
  <Reference variables="path"/>
  <send><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:];tag=r
    [last_Call-ID:]
    [last_CSeq:]
    [last_Contact:]
    Content-Length: 0
  ]]></send>
  <recv request="REGISTER"/>
  <label id="answer"/>
  <send next="end"><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:];tag=r
    [last_Call-ID:]
    [last_CSeq:]
    Content-Length: 0
  ]]></send>

  <label id="call"/>
  <send><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_Record-Route:]
    [last_From:]
    [last_To:];tag=c
    [last_Call-ID:]
    [last_CSeq:]
    Contact: <sip:bob@[local_ip]:[local_port]>
    Content-Type: application/sdp
    Content-Length: [len]

    v=0
    o=- 2 2 IN IP4 [local_ip]
    s=-
    c=IN IP4 [media_ip]
    t=0 0
    m=audio [media_port] RTP/AVP 8
  ]]></send>
  <recv request="ACK" test="is_busy" next="hang_up"/>
  <recv request="BYE"/>
  <send next="end"><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:]
    [last_Call-ID:]
    [last_CSeq:]
    Content-Length: 0
  ]]></send>

  <label id="hang_up"/>
  <send><![CDATA[
    BYE [next_url] SIP/2.0
    Via: SIP/2.0/UDP [local_ip]:[local_port];branch=[branch]
    [routes]
    Max-Forwards: 70
    From: <sip:busy@example.invalid>;tag=c
    To:[$caller]
    [last_Call-ID:]
    CSeq: 1 BYE
    Content-Length: 0
  ]]></send>
  <recv response="200"/>
  <label id="end"/>
</scenario>
