<?xml version="1.0" encoding="UTF-8"?>
<scenario name="Carol joins an emergency at normal priority, is corrected, and cancels it">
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
    Supported: 100rel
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
    <mcptt-calling-user-id><mcpttURI>sip:carol@county.example</mcpttURI></mcptt-calling-user-id>
    </mcptt-Params></mcpttinfo>
    --cut--
  ]]></send>
  <recv response="100" optional="true"/>

  <!-- TS 24.379 6.3.3.1.8. -->
  <recv response="183" rrs="true">
    <action>
      <ereg search_in="hdr" header="Require:" regexp="100rel" check_it="true" assign_to="x"/>
      <ereg search_in="hdr" header="RSeq:" regexp="[0-9]+" check_it="true" assign_to="rseq"/>
      <ereg search_in="body" regexp="a=rtpmap:[0-9]+ AMR-WB/16000" check_it="true" assign_to="x"/>
    </action>
  </recv>
  <send><![CDATA[
    PRACK [next_url] SIP/2.0
    Via: SIP/2.0/UDP [local_ip]:[local_port];branch=[branch]
    [routes]
    Max-Forwards: 70
    From: <sip:pf@county.example>;tag=sipp
    To: <sip:controlling@radio.example>[peer_tag_param]
    Call-ID: [call_id]
    CSeq: 2 PRACK
    RAck: [$rseq] 1 INVITE
    Content-Length: 0
  ]]></send>
  <recv response="200">
    <action>
      <ereg search_in="hdr" header="CSeq:" regexp="2 PRACK" check_it="true" assign_to="x"/>
    </action>
  </recv>
  <recv request="UPDATE">
    <action>
      <ereg search_in="hdr" header="Resource-Priority:" regexp="^ *mcpttp\.15$" check_it="true" assign_to="x"/>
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
  <recv response="200" rrs="true">
    <action>
      <ereg search_in="hdr" header="CSeq:" regexp="1 INVITE" check_it="true" assign_to="x"/>
      <ereg search_in="body" regexp="emergency-ind[^>]*>&lt;[^>]*>true&lt;" check_it="true" assign_to="x"/>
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

  <!-- The cancel. -->
  <send><![CDATA[
    INVITE [next_url] SIP/2.0
    Via: SIP/2.0/UDP [local_ip]:[local_port];branch=[branch]
    [routes]
    Max-Forwards: 70
    From: <sip:pf@county.example>;tag=sipp
    To: <sip:controlling@radio.example>[peer_tag_param]
    Call-ID: [call_id]
    CSeq: 3 INVITE
    Contact: <sip:member@[local_ip]:[local_port]>
    Resource-Priority: mcpttp.0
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
    <mcptt-request-uri><mcpttURI>sip:rescue@radio.example</mcpttURI></mcptt-request-uri>
    <mcptt-calling-user-id><mcpttURI>sip:carol@county.example</mcpttURI></mcptt-calling-user-id>
    <emergency-ind><mcpttBoolean>false</mcpttBoolean></emergency-ind>
    </mcptt-Params></mcpttinfo>
    --cut--
  ]]></send>
  <recv response="100" optional="true"/>
  <recv response="200">
    <action>
      <ereg search_in="hdr" header="CSeq:" regexp="3 INVITE" check_it="true" assign_to="x"/>
      <ereg search_in="body" regexp="a=rtpmap:[0-9]+ AMR-WB/16000" check_it="true" assign_to="x"/>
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
    CSeq: 3 ACK
    Content-Length: 0
  ]]></send>

  <send><![CDATA[
    BYE [next_url] SIP/2.0
    Via: SIP/2.0/UDP [local_ip]:[local_port];branch=[branch]
    [routes]
    Max-Forwards: 70
    From: <sip:pf@county.example>;tag=sipp
    To: <sip:controlling@radio.example>[peer_tag_param]
    Call-ID: [call_id]
    CSeq: 4 BYE
    Content-Length: 0
  ]]></send>
  <recv response="200">
    <action>
      <ereg search_in="hdr" header="CSeq:" regexp="4 BYE" check_it="true" assign_to="x"/>
    </action>
  </recv>

  <Reference variables="x"/>
</scenario>
