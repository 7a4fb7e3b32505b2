<?xml version="1.0" encoding="UTF-8"?>
<scenario name="A radio calls, and its call becomes an emergency">
  <!-- A normal call. -->
  <recv request="INVITE" rrs="true">
    <action>
      <ereg search_in="msg" regexp="^INVITE sip:cf@county.example SIP" check_it="true" assign_to="x"/>
      <ereg search_in="hdr" header="P-Asserted-Identity:" regexp="&lt;sip:participating@radio.example>" check_it="true" assign_to="x"/>
      <ereg search_in="hdr" header="P-Asserted-Service:" regexp="3gpp-service.ims.icsi.mcptt" check_it="true" assign_to="x"/>
      <ereg search_in="msg" regexp="Contact: \*;\+g.3gpp.mcptt;require;explicit" check_it="true" assign_to="x"/>
      <ereg search_in="msg" regexp="Contact: \*;\+g.3gpp.icsi-ref=[^;]*mcptt.;require;explicit" check_it="true" assign_to="x"/>
      <ereg search_in="body" regexp="mcptt-request-uri[^>]*>&lt;[^>]*>sip:group11@county.example&lt;" check_it="true" assign_to="x"/>
      <ereg search_in="body" regexp="mcptt-calling-user-id[^>]*>&lt;[^>]*>sip:1001@radio.example&lt;" check_it="true" assign_to="x"/>
      <ereg search_in="hdr" header="Resource-Priority:" regexp="^ *mcpttp\.0$" check_it="true" assign_to="x"/>
      <ereg search_in="hdr" header="Supported:" regexp="timer" check_it="true" assign_to="x"/>
      <ereg search_in="hdr" header="Session-Expires:" regexp="[0-9]+" check_it="true" assign_to="x"/>
      <ereg search_in="body" regexp="session-type>prearranged&lt;" check_it="true" assign_to="x"/>
      <ereg search_in="body" regexp="-ind" check_it_inverse="true" assign_to="x"/>
      <ereg search_in="body" regexp="a=rtpmap:[0-9]+ AMR-WB/16000" check_it="true" assign_to="x"/>
      <ereg search_in="body" regexp="m=application [1-9][0-9]* udp MCPTT" check_it="true" assign_to="x"/>
      <ereg search_in="hdr" header="From:" regexp="&lt;.*" assign_to="gateway"/>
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

  <!-- Imminent peril. -->
  <recv request="INVITE">
    <action>
      <ereg search_in="hdr" header="Resource-Priority:" regexp="^ *mcpttp\.10$" check_it="true" assign_to="x"/>
      <ereg search_in="body" regexp="mcptt-calling-user-id[^>]*>&lt;[^>]*>sip:1001@radio.example&lt;" check_it="true" assign_to="x"/>
      <ereg search_in="body" regexp="imminentperil-ind[^>]*>&lt;[^>]*>true&lt;" check_it="true" assign_to="x"/>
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

  <!-- Its cancel is refused (TR 24.883 110.1.1.2.1.5). -->
  <recv request="INVITE">
    <action>
      <ereg search_in="hdr" header="Resource-Priority:" regexp="^ *mcpttp\.0$" check_it="true" assign_to="x"/>
      <ereg search_in="body" regexp="mcptt-calling-user-id[^>]*>&lt;[^>]*>sip:1001@radio.example&lt;" check_it="true" assign_to="x"/>
      <ereg search_in="body" regexp="imminentperil-ind[^>]*>&lt;[^>]*>false&lt;" check_it="true" assign_to="x"/>
    </action>
  </recv>
  <send><![CDATA[
    SIP/2.0 403 Forbidden
    [last_Via:]
    [last_From:]
    [last_To:]
    [last_Call-ID:]
    [last_CSeq:]
    Content-Type: application/vnd.3gpp.mcptt-info+xml
    Content-Length: [len]

    <mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>
    <imminentperil-ind><mcpttBoolean>true</mcpttBoolean></imminentperil-ind>
    </mcptt-Params></mcpttinfo>
  ]]></send>
  <recv request="ACK"/>

  <!-- The second is accepted. -->
  <recv request="INVITE">
    <action>
      <ereg search_in="hdr" header="Resource-Priority:" regexp="^ *mcpttp\.0$" check_it="true" assign_to="x"/>
      <ereg search_in="body" regexp="mcptt-calling-user-id[^>]*>&lt;[^>]*>sip:1001@radio.example&lt;" check_it="true" assign_to="x"/>
      <ereg search_in="body" regexp="imminentperil-ind[^>]*>&lt;[^>]*>false&lt;" check_it="true" assign_to="x"/>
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

  <!-- An emergency with an alert. -->
  <recv request="INVITE">
    <action>
      <ereg search_in="hdr" header="Resource-Priority:" regexp="^ *mcpttp\.15$" check_it="true" assign_to="x"/>
      <ereg search_in="body" regexp="mcptt-calling-user-id[^>]*>&lt;[^>]*>sip:1001@radio.example&lt;" check_it="true" assign_to="x"/>
      <ereg search_in="body" regexp="emergency-ind[^>]*>&lt;[^>]*>true&lt;" check_it="true" assign_to="x"/>
      <ereg search_in="body" regexp="alert-ind[^>]*>&lt;[^>]*>true&lt;" check_it="true" assign_to="x"/>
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

  <!-- The server ends the call. -->
  <send><![CDATA[
    BYE [next_url] SIP/2.0
    Via: SIP/2.0/UDP [local_ip]:[local_port];branch=[branch]
    [routes]
    Max-Forwards: 70
    From: <sip:cf@county.example>;tag=sipp
    To: [$gateway]
    Call-ID: [call_id]
    CSeq: 1 BYE
    Content-Length: 0
  ]]></send>
  <recv response="200"/>

  <Reference variables="x"/>
</scenario>
