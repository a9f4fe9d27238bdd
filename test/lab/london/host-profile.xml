<include>
  <!-- Softphones on the host come through a published port, and reach the PBX as 127.0.0.1. -->
  <profile name="host">
    <settings>
      <param name="sip-ip" value="$${pinx_sip_ip}"/>
      <param name="rtp-ip" value="$${pinx_sip_ip}"/>
      <param name="sip-port" value="15063"/>
      <param name="ext-sip-ip" value="127.0.0.1"/>
      <param name="ext-rtp-ip" value="127.0.0.1"/>
      <param name="local-network-acl" value="loopback.auto"/>
      <param name="apply-nat-acl" value="loopback.auto"/>
      <param name="NDLB-force-rport" value="true"/>
      <param name="force-register-db-domain" value="$${domain}"/>

      <!-- The rest is as in pinx-profile.xml, but for the trunks. -->
      <param name="codec-prefs" value="PCMA,PCMU"/>
      <param name="rtp-timer-name" value="soft"/>
      <param name="dialplan" value="XML"/>
      <param name="context" value="pinx"/>
      <param name="auth-calls" value="true"/>
      <param name="inbound-reg-force-matching-username" value="true"/>
      <param name="force-register-domain" value="$${domain}"/>
      <param name="challenge-realm" value="$${domain}"/>
      <param name="manual-redirect" value="true"/>
      <param name="p-asserted-id-parse" value="verbatim"/>
      <param name="pass-callee-id" value="false"/>
      <param name="send-display-update" value="false"/>
    </settings>
  </profile>
</include>
