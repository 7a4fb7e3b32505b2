<?xml version="1.0" encoding="UTF-8"?>
<scenario name="With no call, a radio cancels its emergency and alert">
  <recv request="MESSAGE">
    <action>
      <ereg search_in="msg" regexp="^MESSAGE sip:cf@county.example SIP" check_it="true" assign_to="x"/>
      <ereg search_in="hdr" header="P-Asserted-Identity:" regexp="&lt;sip:participating@radio.example>" check_it="true" assign_to="x"/>
      <ereg search_in="hdr" header="P-Asserted-Service:" regexp="3gpp-service.ims.icsi.mcptt" check_it="true" assign_to="x"/>
      <ereg search_in="msg" regexp="Contact: \*;\+g.3gpp.mcptt;require;explicit" check_it="true" assign_to="x"/>
      <ereg search_in="msg" regexp="Contact: \*;\+g.3gpp.icsi-ref=[^;]*mcptt.;require;explicit" check_it="true" assign_to="x"/>
      <ereg search_in="body" regexp="mcptt-request-uri[^>]*>&lt;[^>]*>sip:group11@county.example&lt;" check_it="true" assign_to="x"/>
      <ereg search_in="body" regexp="mcptt-calling-user-id[^>]*>&lt;[^>]*>sip:1001@radio.example&lt;" check_it="true" assign_to="x"/>
      <ereg search_in="body" regexp="emergency-ind[^>]*>&lt;[^>]*>false&lt;" check_it="true" assign_to="x"/>
      <ereg search_in="body" regexp="alert-ind[^>]*>&lt;[^>]*>false&lt;" check_it="true" assign_to="x"/>
    </action>
  </recv>
  <send><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:];tag=sipp
    [last_Call-ID:]
    [last_CSeq:]
    Content-Length: 0
  ]]></send>

  <Reference variables="x"/>
</scenario>
