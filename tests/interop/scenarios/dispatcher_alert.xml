<?xml version="1.0" encoding="UTF-8"?>
<scenario name="A dispatcher raises an alert">
  <send><![CDATA[
    MESSAGE sip:participating@radio.example SIP/2.0
    Via: SIP/2.0/UDP [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:cf@county.example>;tag=sipp
    To: <sip:participating@radio.example>
    Call-ID: [call_id]
    CSeq: 1 MESSAGE
    Content-Type: application/vnd.3gpp.mcptt-info+xml
    Content-Length: [len]

    <mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>
    <mcptt-request-uri><mcpttURI>sip:gateway@radio.example</mcpttURI></mcptt-request-uri>
    <mcptt-calling-user-id><mcpttURI>sip:dispatch@county.example</mcpttURI></mcptt-calling-user-id>
    <mcptt-calling-group-id><mcpttURI>sip:group11@county.example</mcpttURI></mcptt-calling-group-id>
    <alert-ind><mcpttBoolean>true</mcpttBoolean></alert-ind>
    </mcptt-Params></mcpttinfo>
  ]]></send>
  <recv response="200">
    <action>
      <ereg search_in="hdr" header="P-Asserted-Identity:" regexp="&lt;sip:participating@radio.example>" check_it="true" assign_to="x"/>
    </action>
  </recv>

  <Reference variables="x"/>
</scenario>
