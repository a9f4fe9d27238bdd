<?xml version="1.0"?>
<document type="freeswitch/xml">
  <X-PRE-PROCESS cmd="set" data="domain={{.Addr.Addr}}"/>
  <X-PRE-PROCESS cmd="set" data="pinx_sip_ip={{.Addr.Addr}}"/>
  <X-PRE-PROCESS cmd="set" data="pinx_sip_port={{.Addr.Port}}"/>
  <X-PRE-PROCESS cmd="set" data="pinx_router={{.Router.Addr}}"/>
  <X-PRE-PROCESS cmd="include" data="pinx-channels.xml"/>

  <section name="configuration">
    <configuration name="modules.conf">
      <modules>
        <load module="mod_console"/>
        <load module="mod_commands"/>
        <load module="mod_db"/>
        <load module="mod_dialplan_xml"/>
        <load module="mod_dptools"/>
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
    <configuration name="sofia.conf">
      <profiles>
        <X-PRE-PROCESS cmd="include" data="pinx-profile.xml"/>
      </profiles>
    </configuration>
  </section>

  <section name="dialplan">
    <X-PRE-PROCESS cmd="include" data="pinx.xml"/>
    <X-PRE-PROCESS cmd="include" data="pinx-services.xml"/>
  </section>

  <section name="directory">
    <domain name="$${domain}">
      <params>
        <param name="dial-string" value="${sofia_contact(${dialed_user}@${dialed_domain})}"/>
        <param name="allow-empty-password" value="false"/>
      </params>
      <users>
        {{- range .Peers}}
        {{- if .Phone}}
        <user id="{{.Endpoint}}"><params><param name="password" value="{{.Password}}"/></params></user>
        {{- else}}
        <user id="{{.Endpoint}}" cidr="{{.Addr.Addr}}/32"/>
        {{- end}}
        {{- end}}
      </users>
    </domain>
  </section>
</document>
