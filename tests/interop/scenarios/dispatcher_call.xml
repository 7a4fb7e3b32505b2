<?xml version="1.0" encoding="UTF-8"?>
<scenario name="A dispatcher calls, and each side upgrades the call">
  <!-- A normal call. -->
  <send><![CDATA[
    INVITE sip:participating@radio.example SIP/2.0
    Via: SIP/2.0/UDP [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:cf@county.example>;tag=sipp
    To: <sip:participating@radio.example>
    Call-ID: [call_id]
    CSeq: 1 INVITE
    Contact: <sip:session@[local_ip]:[local_port]>;isfocus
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
    <session-type>prearranged</session-type>
    <mcptt-request-uri><mcpttURI>sip:gateway@radio.example</mcpttURI></mcptt-request-uri>
    <mcptt-calling-user-id><mcpttURI>sip:dispatch@county.example</mcpttURI></mcptt-calling-user-id>
    <mcptt-calling-group-id><mcpttURI>sip:group11@county.example</mcpttURI></mcptt-calling-group-id>
    </mcptt-Params></mcpttinfo>
    --cut--
  ]]></send>
  <recv response="100" optional="true"/>
  <recv response="200" rrs="true">
    <action>
      <ereg search_in="hdr" header="P-Asserted-Identity:" regexp="&lt;sip:participating@radio.example>" check_it="true" assign_to="x"/>
      <ereg search_in="hdr" header="Contact:" regexp="\+g.3gpp.mcptt" check_it="true" assign_to="x"/>
      <ereg search_in="hdr" header="Session-Expires:" regexp="1800;refresher=uas" check_it="true" assign_to="x"/>
      <ereg search_in="body" regexp="a=rtpmap:[0-9]+ AMR-WB/16000" check_it="true" assign_to="x"/>
      <ereg search_in="body" regexp="m=application [1-9][0-9]* udp MCPTT" check_it="true" assign_to="x"/>
    </action>
  </recv>
  <send><![CDATA[
    ACK [next_url] SIP/2.0
    Via: SIP/2.0/UDP [local_ip]:[local_port];branch=[branch]
    [routes]
    Max-Forwards: 70
    From: <sip:cf@county.example>;tag=sipp
    To: <sip:participating@radio.example>[peer_tag_param]
    Call-ID: [call_id]
    CSeq: 1 ACK
    Content-Length: 0
  ]]></send>

  <!-- The dispatcher declares imminent peril. -->
  <send><![CDATA[
    INVITE [next_url] SIP/2.0
    Via: SIP/2.0/UDP [local_ip]:[local_port];branch=[branch]
    [routes]
    Max-Forwards: 70
    From: <sip:cf@county.example>;tag=sipp
    To: <sip:participating@radio.example>[peer_tag_param]
    Call-ID: [call_id]
    CSeq: 2 INVITE
    Contact: <sip:session@[local_ip]:[local_port]>;isfocus
    Resource-Priority: mcpttp.10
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
    <mcptt-request-uri><mcpttURI>sip:gateway@radio.example</mcpttURI></mcptt-request-uri>
    <mcptt-calling-user-id><mcpttURI>sip:dispatch@county.example</mcpttURI></mcptt-calling-user-id>
    <mcptt-calling-group-id><mcpttURI>sip:group11@county.example</mcpttURI></mcptt-calling-group-id>
    <imminentperil-ind><mcpttBoolean>true</mcpttBoolean></imminentperil-ind>
    </mcptt-Params></mcpttinfo>
    --cut--
  ]]></send>
  <recv response="100" optional="true"/>
  <recv response="200">
    <action>
      <ereg search_in="body" regexp="a=rtpmap:[0-9]+ AMR-WB/16000" check_it="true" assign_to="x"/>
      <ereg search_in="body" regexp="m=application [1-9][0-9]* udp MCPTT" check_it="true" assign_to="x"/>
    </action>
  </recv>
  <send><![CDATA[
    ACK [next_url] SIP/2.0
    Via: SIP/2.0/UDP [local_ip]:[local_port];branch=[branch]
    [routes]
    Max-Forwards: 70
    From: <sip:cf@county.example>;tag=sipp
    To: <sip:participating@radio.example>[peer_tag_param]
    Call-ID: [call_id]
    CSeq: 2 ACK
    Content-Length: 0
  ]]></send>

  <!-- A radio makes it an emergency. -->
  <recv request="INVITE">
    <action>
      <ereg search_in="hdr" header="Resource-Priority:" regexp="^ *mcpttp\.15$" check_it="true" assign_to="x"/>
      <ereg search_in="body" regexp="mcptt-calling-user-id[^>]*>&lt;[^>]*>sip:1001@radio.example&lt;" check_it="true" assign_to="x"/>
      <ereg search_in="body" regexp="emergency-ind[^>]*>&lt;[^>]*>true&lt;" check_it="true" assign_to="x"/>
      <ereg search_in="body" regexp="alert-ind[^>]*>&lt;[^>]*>false&lt;" check_it="true" assign_to="x"/>
    </action>
  </recv>
  <send><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:]
    [last_Call-ID:]
    [last_CSeq:]
    Contact: <sip:session@[local_ip]:[local_port]>;isfocus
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

  <!-- The gateway stops. -->
  <recv request="BYE"/>
  <send><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:]
    [last_Call-ID:]
    [last_CSeq:]
    Content-Length: 0
  ]]></send>

  <Reference variables="x"/>
</scenario>
