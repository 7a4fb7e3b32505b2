<?xml version="1.0" encoding="UTF-8"?>
<scenario name="Alice joins a chat, and is told of an emergency and its end">
  <send><![CDATA[
    INVITE sip:controlling@radio.example SIP/2.0
    Via: SIP/2.0/UDP [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:pf@county.example>;tag=sipp
    To: <sip:controlling@radio.example>
    Call-ID: [call_id]
    CSeq: 1 INVITE
    Contact: <sip:member@[local_ip]:[local_port]>
    Accept-Contact: *;+g.3gpp.mcptt;require;explicit
    Accept-Contact: *;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt";require;explicit
    Resource-Priority: mcpttp.0
    Supported: timer
    Session-Expires: 1800
    Content-Type: multipart/mixed;boundary=cut
    Content-Length: [len]

    --cut
    Content-Type: application/sdp

    v=0
    o=- 1 1 IN IP4 [local_ip]
    s=-
    c=IN IP4 [local_ip]
    t=0 0
    m=audio [media_port] RTP/AVP 97
    a=rtpmap:97 AMR-WB/16000
    m=application [floor_port] udp MCPTT

    --cut
    Content-Type: application/vnd.3gpp.mcptt-info+xml

    <mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>
    <session-type>chat</session-type>
    <mcptt-request-uri><mcpttURI>sip:rescue@radio.example</mcpttURI></mcptt-request-uri>
    <mcptt-calling-user-id><mcpttURI>sip:alice@county.example</mcpttURI></mcptt-calling-user-id>
    </mcptt-Params></mcpttinfo>
    --cut--
  ]]></send>
  <recv response="100" optional="true"/>
  <recv response="200" rrs="true">
    <action>
      <ereg search_in="hdr" header="P-Asserted-Identity:" regexp="&lt;sip:controlling@radio.example>" check_it="true" assign_to="x"/>
      <ereg search_in="hdr" header="Contact:" regexp="isfocus" check_it="true" assign_to="x"/>
      <ereg search_in="body" regexp="a=rtpmap:[0-9]+ AMR-WB/16000" check_it="true" assign_to="x"/>
      <ereg search_in="hdr" header="Session-Expires:" regexp="1800;refresher=" check_it="true" assign_to="x"/>
    </action>
  </recv>
  <send><![CDATA[
    ACK [next_url] SIP/2.0
    Via: SIP/2.0/UDP [local_ip]:[local_port];branch=[branch]
    [routes]
    Max-Forwards: 70
    From: <sip:pf@county.example>;tag=sipp
    To: <sip:controlling@radio.example>[peer_tag_param]
    Call-ID: [call_id]
    CSeq: 1 ACK
    Content-Length: 0
  ]]></send>

  <!-- A radio raises an emergency. -->
  <recv request="INVITE">
    <action>
      <ereg search_in="body" regexp="mcptt-request-uri[^>]*>&lt;[^>]*>sip:alice@county.example&lt;" check_it="true" assign_to="x"/>
      <ereg search_in="hdr" header="Resource-Priority:" regexp="^ *mcpttp\.15$" check_it="true" assign_to="x"/>
      <ereg search_in="body" regexp="mcptt-calling-group-id[^>]*>&lt;[^>]*>sip:rescue@radio.example&lt;" check_it="true" assign_to="x"/>
      <ereg search_in="body" regexp="mcptt-calling-user-id[^>]*>&lt;[^>]*>sip:1001@radio.example&lt;" check_it="true" assign_to="x"/>
      <ereg search_in="body" regexp="emergency-ind[^>]*>&lt;[^>]*>true&lt;" check_it="true" assign_to="x"/>
      <ereg search_in="body" regexp="alert-ind[^>]*>&lt;[^>]*>false&lt;" check_it="true" assign_to="x"/>
      <ereg search_in="body" regexp="a=rtpmap:[0-9]+ AMR-WB/16000" check_it="true" assign_to="x"/>
    </action>
  </recv>
  <send><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:]
    [last_Call-ID:]
    [last_CSeq:]
    Contact: <sip:member@[local_ip]:[local_port]>
    Content-Type: application/sdp
    Content-Length: [len]

    v=0
    o=- 1 1 IN IP4 [local_ip]
    s=-
    c=IN IP4 [local_ip]
    t=0 0
    m=audio [media_port] RTP/AVP 97
    a=rtpmap:97 AMR-WB/16000
    m=application [floor_port] udp MCPTT
  ]]></send>
  <recv request="ACK"/>

  <!-- Carol cancels it. -->
  <recv request="INVITE">
    <action>
      <ereg search_in="hdr" header="Resource-Priority:" regexp="^ *mcpttp\.0$" check_it="true" assign_to="x"/>
      <ereg search_in="body" regexp="mcptt-calling-user-id[^>]*>&lt;[^>]*>sip:carol@county.example&lt;" check_it="true" assign_to="x"/>
      <ereg search_in="body" regexp="emergency-ind[^>]*>&lt;[^>]*>false&lt;" check_it="true" assign_to="x"/>
    </action>
  </recv>
  <send><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:]
    [last_Call-ID:]
    [last_CSeq:]
    Contact: <sip:member@[local_ip]:[local_port]>
    Content-Type: application/sdp
    Content-Length: [len]

    v=0
    o=- 1 1 IN IP4 [local_ip]
    s=-
    c=IN IP4 [local_ip]
    t=0 0
    m=audio [media_port] RTP/AVP 97
    a=rtpmap:97 AMR-WB/16000
    m=application [floor_port] udp MCPTT
  ]]></send>
  <recv request="ACK"/>

  <send><![CDATA[
    BYE [next_url] SIP/2.0
    Via: SIP/2.0/UDP [local_ip]:[local_port];branch=[branch]
    [routes]
    Max-Forwards: 70
    From: <sip:pf@county.example>;tag=sipp
    To: <sip:controlling@radio.example>[peer_tag_param]
    Call-ID: [call_id]
    CSeq: 2 BYE
    Content-Length: 0
  ]]></send>
  <recv response="200"/>

  <Reference variables="x"/>
</scenario>
