<?xml version="1.0"?>
<document type="freeswitch/xml">
  <X-PRE-PROCESS cmd="set" data="domain={{.Addr.Addr}}"/>
  <X-PRE-PROCESS cmd="set" data="pinx_sip_ip={{.Addr.Addr}}"/>
  <X-PRE-PROCESS cmd="set" data="pinx_sip_port={{.Addr.Port}}"/>
  <X-PRE-PROCESS cmd="set" data="pinx_router={{.Router.Addr}}"/>
  <X-PRE-PROCESS cmd="set" data="pinx_spare_router={{.Spare.Addr}}"/>
  <X-PRE-PROCESS cmd="include" data="globals*.xml"/>

  <section name="configuration">
    <configuration name="switch.conf">
      <settings>
        <param name="loglevel" value="{{if .Quiet}}warning{{else}}info{{end}}"/>
        <param name="sessions-per-second" value="1000"/>
        <param name="rtp-start-port" value="20002"/>
        <param name="rtp-end-port" value="30000"/>
      </settings>
    </configuration>
    <configuration name="modules.conf">
      <modules>
        <load module="mod_console"/>
        <load module="mod_commands"/>
        {{- if not .Upgraded}}
        <load module="mod_db"/>
        {{- end}}
        <load module="mod_dptools"/>
        <load module="mod_dialplan_xml"/>
        <load module="mod_event_socket"/>
        <load module="mod_expr"/>
        <load module="mod_hash"/>
        <load module="mod_loopback"/>
        <load module="mod_tone_stream"/>
        <load module="mod_sofia"/>
        <X-PRE-PROCESS cmd="include" data="modules*.xml"/>
      </modules>
    </configuration>
    <configuration name="console.conf">
      <mappings><map name="all" value="console,info,notice,warning,err,crit,alert"/></mappings>
      <settings><param name="loglevel" value="{{if .Quiet}}warning{{else}}info{{end}}"/></settings>
    </configuration>
    <configuration name="event_socket.conf">
      <settings>
        <param name="listen-ip" value="{{.Addr.Addr}}"/>
        <param name="listen-port" value="8021"/>
      </settings>
    </configuration>
    <configuration name="acl.conf">
      <network-lists>
        <list name="domains" default="deny"><node type="allow" domain="$${domain}"/></list>
      </network-lists>
    </configuration>
    <configuration name="timezones.conf">
      <timezones><zone name="Europe/Berlin" value="CET-1CEST,M3.5.0,M10.5.0/3"/></timezones>
    </configuration>
    <X-PRE-PROCESS cmd="include" data="configuration*.xml"/>
    <configuration name="sofia.conf">
      <profiles>
        <X-PRE-PROCESS cmd="include" data="pinx-profile.xml"/>
      </profiles>
    </configuration>
  </section>

  <section name="dialplan">
    <X-PRE-PROCESS cmd="include" data="pinx.xml"/>
    <!-- The first context of a name hides any other, so a test can put the shipped pinx-services here. -->
    <X-PRE-PROCESS cmd="include" data="dialplan*.xml"/>
    <context name="pinx-services">
      <X-PRE-PROCESS cmd="include" data="services*.xml"/>
      <extension name="voicemail">
        <condition field="destination_number" expression="^(voicemail|leave-message|closed)$">
          <action application="bridge" data="sofia/gateway/probe/$1-${pinx_argument}"/>
        </condition>
      </extension>
      <extension name="told">
        <condition field="destination_number" expression="^told$">
          <action application="bridge" data="sofia/gateway/probe/told-${pinx_argument}-${pinx_mailbox}-${pinx_called}-${pinx_dialled}-${pinx_forwarder}"/>
        </condition>
      </extension>
      <extension name="hand-back">
        <condition field="destination_number" expression="^hand-back$">
          <action application="transfer" data="${pinx_called} XML pinx-own"/>
        </condition>
      </extension>
      <extension name="menu">
        <condition field="destination_number" expression="^menu$">
          <action application="answer"/>
          <action application="read" data="3 3 tone_stream://%(10000,0,425) keys 1000 none 5000"/>
          <action application="transfer" data="${keys} XML pinx-own"/>
        </condition>
      </extension>
      <extension name="doorway">
        <condition field="destination_number" expression="^doorway$">
          <action application="answer"/>
          <action application="read" data="1 20 tone_stream://%(10000,0,425) keys 1000 # 5000"/>
          <action application="transfer" data="${keys} XML pinx"/>
        </condition>
      </extension>
      <extension name="conference">
        <condition field="destination_number" expression="^conference$">
          <action application="answer"/>
          <action application="park"/>
        </condition>
      </extension>
    </context>
    <context name="custom">
      <X-PRE-PROCESS cmd="include" data="custom*.xml"/>
      <extension name="own">
        <condition>
          <action application="execute_extension" data="decide XML pinx-decide"/>
          <action application="bridge" data="{sip_h_X-Action=${pinx_action},sip_h_X-Cause=${pinx_cause},sip_h_X-Destination=${pinx_destination}}sofia/gateway/probe/decision"/>
        </condition>
      </extension>
    </context>
  </section>

  <X-PRE-PROCESS cmd="include" data="pinx-channels.xml"/>
  <X-PRE-PROCESS cmd="include" data="sections*.xml"/>

  <section name="directory">
    <domain name="$${domain}">
      <params>
        <param name="dial-string" value="${sofia_contact(${dialed_user}@${dialed_domain})}"/>
        <param name="allow-empty-password" value="{{.Upgraded}}"/>
      </params>
      <users>
        {{- range .Peers}}
        {{- if .Phone}}
        <user id="{{.Endpoint}}">
          <params><param name="password" value="{{.Password}}"/></params>
          {{- if eq .Endpoint "custom"}}
          <variables><variable name="user_context" value="custom"/></variables>
          {{- end}}
        </user>
        {{- else}}
        <user id="{{.Endpoint}}" cidr="{{.Addr.Addr}}/32"/>
        {{- end}}
        {{- end}}
      </users>
    </domain>
  </section>
</document>
