<?xml version="1.0" encoding="UTF-8"?>
<!-- Answers, and fails a call that does not bear the proxy's marks. -->
<scenario name="callee">
  <recv request="INVITE">
    <action>
      <ereg regexp="^ *69$" search_in="hdr" header="Max-Forwards:" check_it="true" assign_to="seen"/>
      <ereg regexp=";lr" search_in="hdr" header="Record-Route:" check_it="true" assign_to="seen"/>
      <ereg regexp="RTP/AVP 8" search_in="body" check_it="true" assign_to="seen"/>
    </action>
  </recv>
  <send><![CDATA[
    SIP/2.0 180 Ringing
    [last_Via:]
    [last_Record-Route:]
    [last_From:]
    [last_To:];tag=b[call_number]
    [last_Call-ID:]
    [last_CSeq:]
    Contact: <sip:bob@[local_ip]:[local_port];transport=[transport]>
    Content-Length: 0
  ]]></send>
  <send retrans="500"><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_Record-Route:]
    [last_From:]
    [last_To:];tag=b[call_number]
    [last_Call-ID:]
    [last_CSeq:]
    Contact: <sip:bob@[local_ip]:[local_port];transport=[transport]>
    Content-Type: application/sdp
    Content-Length: [len]

    v=0
    o=- 2 2 IN IP4 [local_ip]
    s=-
    c=IN IP4 [media_ip]
    t=0 0
    m=audio [media_port] RTP/AVP 8
  ]]></send>
  <recv request="ACK"/>
  <recv request="BYE">
    <action>
      <ereg regexp="Route:" search_in="msg" check_it_inverse="true" assign_to="seen"/>
    </action>
  </recv>
  <send><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:]
    [last_Call-ID:]
    [last_CSeq:]
    Content-Length: 0
  ]]></send>
  <!-- In case that answer is lost and the BYE comes again. -->
  <timewait milliseconds="600"/>
</scenario>
