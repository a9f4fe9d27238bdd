<include>
  <!--
    A SIP profile for pinx, for phones and trunks alike. Include it among the profiles of sofia.conf,
    and set the globals pinx_sip_ip and pinx_sip_port.

    Every caller is a user of the directory, whose id is its endpoint in the plan. A phone has a
    password. A trunk has a cidr attribute, and a gateway of the same name for the calls to it.
    Give the directory's domain the param allow-empty-password=false: FreeSWITCH otherwise takes any
    password from a user who has none.

    It listens for UDP and TCP. Put settings of your own, such as those of TLS, in pinx-settings.xml.
  -->
  <profile name="pinx">
    <gateways>
      <!-- Give each gateway caller-id-in-from=true, and neither a context nor inbound variables:
           any caller can choose a gateway by ;gw=NAME. -->
      <X-PRE-PROCESS cmd="include" data="pinx-gateways*.xml"/>
    </gateways>
    <domains>
      <domain name="all" alias="true" parse="false"/>
    </domains>
    <settings>
      <param name="sip-ip" value="$${pinx_sip_ip}"/>
      <param name="rtp-ip" value="$${pinx_sip_ip}"/>
      <param name="sip-port" value="$${pinx_sip_port}"/>
      <param name="codec-prefs" value="PCMA,PCMU"/>
      <param name="rtp-timer-name" value="soft"/>
      <param name="dialplan" value="XML"/>
      <param name="context" value="pinx"/>

      <!-- The list "domains" holds the directory's users that have a cidr. Anyone else is challenged. -->
      <param name="auth-calls" value="true"/>
      <param name="apply-inbound-acl" value="domains"/>
      <param name="inbound-reg-force-matching-username" value="true"/>
      <param name="force-register-domain" value="$${domain}"/>
      <param name="challenge-realm" value="$${domain}"/>

      <!-- A desk phone and a softphone can share an extension. -->
      <param name="multiple-registrations" value="contact"/>
      <!-- Lamps. They never say who is calling, since the caller may withhold that. -->
      <param name="manage-presence" value="true"/>
      <param name="presence-privacy" value="true"/>

      <!-- Essential. Without it FreeSWITCH calls the Contact of a 302 itself, past the plan. -->
      <param name="manual-redirect" value="true"/>
      <!-- Essential, with pinx-channels.xml. Without it FreeSWITCH calls any host that a REFER names. -->
      <param name="channel-xml-fetch-on-nightmare-transfer" value="true"/>
      <!-- Keeps the name in P-Asserted-Identity. -->
      <param name="p-asserted-id-parse" value="verbatim"/>
      <!-- Keeps every Diversion line, and not only the last. -->
      <param name="parse-all-invite-headers" value="true"/>
      <!-- No identity passes between the legs but by the router. -->
      <param name="pass-callee-id" value="false"/>
      <param name="send-display-update" value="false"/>
      <!-- A trunk that sends nothing at all is given up after 8 s, not 32. -->
      <param name="timer-T1X64" value="8000"/>

      <X-PRE-PROCESS cmd="include" data="pinx-settings*.xml"/>
    </settings>
  </profile>
</include>
