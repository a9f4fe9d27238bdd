<?xml version="1.0"?>
<document type="freeswitch/xml">
  <X-PRE-PROCESS cmd="set" data="domain={{.Addr.Addr}}"/>
  <X-PRE-PROCESS cmd="set" data="pinx_router={{.Router.Addr}}"/>
  <X-PRE-PROCESS cmd="set" data="pinx_spare_router={{.Spare.Addr}}"/>

  <section name="configuration">
    <configuration name="switch.conf">
      <settings>
        <param name="sessions-per-second" value="1000"/>
        <param name="rtp-start-port" value="20002"/>
        <param name="rtp-end-port" value="30000"/>
      </settings>
    </configuration>
    <configuration name="modules.conf">
      <modules>
        <load module="mod_console"/>
        <load module="mod_commands"/>
        <load module="mod_dptools"/>
        <load module="mod_dialplan_xml"/>
        <load module="mod_event_socket"/>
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
    <configuration name="event_socket.conf">
      <settings>
        <param name="listen-ip" value="{{.Addr.Addr}}"/>
        <param name="listen-port" value="8021"/>
      </settings>
    </configuration>
    <configuration name="acl.conf">
      <network-lists>
        <list name="trunks" default="deny"><node type="allow" domain="$${domain}"/></list>
      </network-lists>
    </configuration>
    <configuration name="sofia.conf">
      <profiles>
        <profile name="pinx">
          <gateways>
            {{- range .Peers}}{{if not .Phone}}
            <gateway name="{{.Endpoint}}">
              <param name="proxy" value="{{.Addr}}"/>
              <param name="register" value="false"/>
              <param name="caller-id-in-from" value="true"/>
            </gateway>
            {{- end}}{{end}}
          </gateways>
          <domains><domain name="all" alias="true" parse="false"/></domains>
          <settings>
            <param name="sip-ip" value="{{.Addr.Addr}}"/>
            <param name="rtp-ip" value="{{.Addr.Addr}}"/>
            <param name="sip-port" value="{{.Addr.Port}}"/>
            <param name="context" value="pinx"/>
            <param name="dialplan" value="XML"/>
            <param name="codec-prefs" value="PCMU"/>
            <param name="rtp-timer-name" value="soft"/>
            <param name="auth-calls" value="true"/>
            <param name="apply-inbound-acl" value="trunks"/>
            <param name="force-register-domain" value="$${domain}"/>
            <param name="challenge-realm" value="$${domain}"/>
            <param name="manual-redirect" value="true"/>
          </settings>
        </profile>
      </profiles>
    </configuration>
  </section>

  <section name="dialplan">
    <X-PRE-PROCESS cmd="include" data="pinx.xml"/>
  </section>

  <section name="directory">
    <domain name="$${domain}">
      <params>
        <param name="dial-string" value="${sofia_contact(${dialed_user}@${dialed_domain})}"/>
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
