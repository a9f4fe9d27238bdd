<?xml version="1.0"?>
<!-- The same office on FreeSWITCH. -->
<document type="freeswitch/xml">
  <X-PRE-PROCESS cmd="set" data="domain={{.Addr.Addr}}"/>

  <section name="configuration">
    <configuration name="switch.conf">
      <settings>
        <param name="rtp-start-port" value="20002"/>
        <param name="rtp-end-port" value="30000"/>
      </settings>
    </configuration>
    <configuration name="modules.conf">
      <modules>
        <load module="mod_console"/>
        <load module="mod_cdr_csv"/>
        <load module="mod_commands"/>
        <load module="mod_db"/>
        <load module="mod_dptools"/>
        <load module="mod_dialplan_xml"/>
        <load module="mod_event_socket"/>
        <load module="mod_expr"/>
        <load module="mod_hash"/>
        <load module="mod_loopback"/>
        <load module="mod_tone_stream"/>
        <load module="mod_sofia"/>
      </modules>
    </configuration>
    <configuration name="console.conf">
      <mappings><map name="all" value="console,info,notice,warning,err,crit,alert"/></mappings>
      <settings><param name="loglevel" value="info"/></settings>
    </configuration>
    <configuration name="cdr_csv.conf">
      <settings><param name="default-template" value="asterisk"/></settings>
      <templates>
        <template name="asterisk">"${accountcode}","${caller_id_number}","${destination_number}","${context}","${caller_id}","${channel_name}","${bridge_channel}","${last_app}","${last_arg}","${start_stamp}","${answer_stamp}","${end_stamp}","${duration}","${billsec}","${hangup_cause}","${amaflags}","${uuid}","${userfield}"</template>
      </templates>
    </configuration>
    <configuration name="event_socket.conf">
      <settings>
        <param name="listen-ip" value="$${domain}"/>
        <param name="listen-port" value="8021"/>
      </settings>
    </configuration>
    <configuration name="acl.conf">
      <network-lists>
        <list name="domains" default="deny"><node type="allow" domain="$${domain}"/></list>
      </network-lists>
    </configuration>
    <configuration name="sofia.conf">
      <profiles>
        <profile name="office">
          <gateways>
            {{- range .Peers}}{{if and (not .Phone) (ne .Endpoint "probe")}}
            <gateway name="{{.Endpoint}}">
              <param name="proxy" value="{{.Addr}}"/>
              <param name="register" value="false"/>
              <param name="caller-id-in-from" value="true"/>
            </gateway>
            {{- end}}{{end}}
          </gateways>
          <domains><domain name="all" alias="true" parse="false"/></domains>
          <settings>
            <param name="sip-ip" value="$${domain}"/>
            <param name="rtp-ip" value="$${domain}"/>
            <param name="sip-port" value="{{.Addr.Port}}"/>
            <param name="codec-prefs" value="PCMU"/>
            <param name="rtp-timer-name" value="soft"/>
            <param name="auth-calls" value="true"/>
            <param name="apply-inbound-acl" value="domains"/>
            <param name="force-register-domain" value="$${domain}"/>
            <param name="context" value="incoming"/>
          </settings>
        </profile>
      </profiles>
    </configuration>
  </section>

  <section name="dialplan">
    <context name="staff">
      <X-PRE-PROCESS cmd="include" data="phones.xml"/>
      <extension name="mobiles abroad">
        <condition field="destination_number" expression="^900(447\d+)$"><action application="bridge" data="sofia/gateway/sim-box/+$1"/></condition>
      </extension>
      <extension name="outside">
        <condition field="destination_number" expression="^9(0\d+)$"><action application="bridge" data="{origination_caller_id_number=03023125200}sofia/gateway/telco/$1"/></condition>
      </extension>
    </context>
    <context name="lobby">
      <X-PRE-PROCESS cmd="include" data="phones.xml"/>
      <extension name="barred">
        <condition field="destination_number" expression="^9"><action application="hangup" data="CALL_REJECTED"/></condition>
      </extension>
    </context>
    <context name="incoming">
      <extension name="main">
        <condition field="destination_number" expression="^03023125200$"><action application="bridge" data="user/1003"/></condition>
      </extension>
      <extension name="anna">
        <condition field="destination_number" expression="^03023125210$"><action application="bridge" data="user/anna"/></condition>
      </extension>
      <extension name="the rig asks whether calls are taken">
        <condition field="destination_number" expression="^-$">
          <action application="set" data="process_cdr=false"/>
          <action application="hangup" data="INVALID_NUMBER_FORMAT"/>
        </condition>
      </extension>
    </context>
  </section>

  <section name="directory">
    <domain name="$${domain}">
      <params>
        <param name="dial-string" value="${sofia_contact(${dialed_user}@${dialed_domain})}"/>
      </params>
      <users>
        <user id="anna" number-alias="1001">
          <params><param name="password" value="secret-anna"/></params>
          <variables><variable name="user_context" value="staff"/><variable name="effective_caller_id_name" value="Anna Berg"/></variables>
        </user>
        <user id="ben" number-alias="1002">
          <params><param name="password" value="secret-ben"/></params>
          <variables><variable name="user_context" value="staff"/><variable name="effective_caller_id_name" value="Ben Roth"/></variables>
        </user>
        <user id="1003">
          <params><param name="password" value="secret-1003"/></params>
          <variables><variable name="user_context" value="lobby"/></variables>
        </user>
        {{- range .Peers}}{{if not .Phone}}
        <user id="{{.Endpoint}}" cidr="{{.Addr.Addr}}/32"/>
        {{- end}}{{end}}
      </users>
    </domain>
  </section>
</document>
