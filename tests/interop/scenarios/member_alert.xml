<?xml version="1.0" encoding="UTF-8"?>
<scenario name="Carol raises an alert">
  <send><![CDATA[
    MESSAGE sip:controlling@radio.example SIP/2.0
    Via: SIP/2.0/UDP [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:pf@county.example>;tag=sipp
    To: <sip:controlling@radio.example>
    Call-ID: [call_id]
    CSeq: 1 MESSAGE
    Accept-Contact: *;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt";require;explicit
    Content-Type: application/vnd.3gpp.mcptt-info+xml
    Content-Length: [len]

    <mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>
    <mcptt-request-uri><mcpttURI>sip:rescue@radio.example</mcpttURI></mcptt-request-uri>
    <mcptt-calling-user-id><mcpttURI>sip:carol@county.example</mcpttURI></mcptt-calling-user-id>
    <alert-ind><mcpttBoolean>true</mcpttBoolean></alert-ind>
    </mcptt-Params></mcpttinfo>
  ]]></send>
  <recv response="200">
    <action>
      <ereg search_in="hdr" header="P-Asserted-Identity:" regexp="&lt;sip:controlling@radio.example>" check_it="true" assign_to="x"/>
    </action>
  </recv>

  <Reference variables="x"/>
</scenario>
