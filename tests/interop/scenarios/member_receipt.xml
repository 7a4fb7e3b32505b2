<?xml version="1.0" encoding="UTF-8"?>
<scenario name="Carol gets the receipt for her alert">
  <recv request="MESSAGE">
    <action>
      <ereg search_in="hdr" header="P-Asserted-Identity:" regexp="&lt;sip:controlling@radio.example>" check_it="true" assign_to="x"/>
      <ereg search_in="body" regexp="mcptt-request-uri[^>]*>&lt;[^>]*>sip:carol@county.example&lt;" check_it="true" assign_to="x"/>
      <ereg search_in="body" regexp="alert-ind[^>]*>&lt;[^>]*>true&lt;" check_it="true" assign_to="x"/>
      <ereg search_in="body" regexp="alert-ind-rcvd[^/]*>true&lt;" check_it="true" assign_to="x"/>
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
