<?xml version="1.0" encoding="UTF-8"?>
<scenario name="Bob has not joined, so an emergency invites him">
  <recv request="INVITE" rrs="true">
    <action>
      <ereg search_in="msg" regexp="^INVITE sip:pf@county.example SIP" check_it="true" assign_to="x"/>
      <ereg search_in="hdr" header="P-Asserted-Identity:" regexp="&lt;sip:controlling@radio.example>" check_it="true" assign_to="x"/>
      <ereg search_in="hdr" header="Contact:" regexp="isfocus" check_it="true" assign_to="x"/>
      <ereg search_in="body" regexp="session-type>chat&lt;" check_it="true" assign_to="x"/>
      <ereg search_in="body" regexp="mcptt-request-uri[^>]*>&lt;[^>]*>sip:bob@county.example&lt;" check_it="true" assign_to="x"/>
      <ereg search_in="hdr" header="Resource-Priority:" regexp="^ *mcpttp\.15$" check_it="true" assign_to="x"/>
      <ereg search_in="body" regexp="mcptt-calling-group-id[^>]*>&lt;[^>]*>sip:rescue@radio.example&lt;" check_it="true" assign_to="x"/>
      <ereg search_in="body" regexp="mcptt-calling-user-id[^>]*>&lt;[^>]*>sip:1001@radio.example&lt;" check_it="true" assign_to="x"/>
      <ereg search_in="body" regexp="emergency-ind[^>]*>&lt;[^>]*>true&lt;" check_it="true" assign_to="x"/>
      <ereg search_in="body" regexp="alert-ind[^>]*>&lt;[^>]*>false&lt;" check_it="true" assign_to="x"/>
      <ereg search_in="body" regexp="a=rtpmap:[0-9]+ AMR-WB/16000" check_it="true" assign_to="x"/>
      <ereg search_in="hdr" header="From:" regexp="&lt;.*" check_it="true" assign_to="gateway"/>
    </action>
  </recv>
  <send><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:];tag=sipp
    [last_Call-ID:]
    [last_CSeq:]
    [last_Record-Route:]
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
    To: [$gateway]
    Call-ID: [call_id]
    CSeq: 1 BYE
    Content-Length: 0
  ]]></send>
  <recv response="200"/>

  <Reference variables="x"/>
</scenario>
