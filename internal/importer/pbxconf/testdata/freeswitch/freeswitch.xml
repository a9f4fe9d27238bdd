<?xml version="1.0"?>
<document type="freeswitch/xml">
  <!--#comment
      This takes several lines, and hides <X-PRE-PROCESS cmd="include" data="freeswitch.xml"/>
  -->
  <X-PRE-PROCESS cmd="include" data="vars.xml"/>
  <section name="configuration">
    <configuration name="smpp.conf"><gateways><gateway name="texts"/></gateways></configuration>
    <configuration name="sofia.conf">
      <profiles>
        <profile name="external">
          <gateways>
            <!--#include "gateways/*.xml" -->
          </gateways>
          <settings><param name="context" value="public"/></settings>
        </profile>
      </profiles>
    </configuration>
  </section>
  <section name="directory">
    <X-PRE-PROCESS cmd="include" data="directory/*.xml"/>
  </section>
</document>
