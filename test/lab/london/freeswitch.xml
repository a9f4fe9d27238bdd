<?xml version="1.0"?>
<document type="freeswitch/xml">
  <X-PRE-PROCESS cmd="set" data="domain=172.29.155.13"/>
  <X-PRE-PROCESS cmd="set" data="pinx_sip_ip=172.29.155.13"/>
  <X-PRE-PROCESS cmd="set" data="pinx_sip_port=5060"/>

  <section name="configuration">
    <configuration name="switch.conf">
      <settings>
        <param name="rtp-start-port" value="16300"/>
        <param name="rtp-end-port" value="16319"/>
      </settings>
    </configuration>
    <configuration name="modules.conf">
      <modules>
        <load module="mod_console"/>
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
      <mappings><map name="all" value="console,notice,warning,err,crit,alert"/></mappings>
      <settings><param name="loglevel" value="notice"/></settings>
    </configuration>
    <configuration name="event_socket.conf">
      <settings>
        <param name="listen-ip" value="127.0.0.1"/>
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
        <X-PRE-PROCESS cmd="include" data="host-profile.xml"/>
      </profiles>
    </configuration>
  </section>

  <section name="dialplan">
    <X-PRE-PROCESS cmd="include" data="pinx.xml"/>
  </section>

  <X-PRE-PROCESS cmd="include" data="pinx-channels.xml"/>

  <section name="directory">
    <domain name="$${domain}">
      <params>
        <param name="dial-string" value="${sofia_contact(*/${dialed_user}@${dialed_domain})}"/>
        <param name="allow-empty-password" value="false"/>
      </params>
      <users>
        <user id="201"><params><param name="password" value="lab"/></params></user>
        <user id="210">
          <params><param name="password" value="lab"/></params>
          <variables><variable name="sip-force-contact" value="NDLB-connectile-dysfunction"/></variables>
        </user>
        <user id="berlin" cidr="172.29.155.11/32"/>
        <user id="carrier" cidr="172.29.155.20/32"/>
      </users>
    </domain>
  </section>
</document>
