<include>
  <extension name="dials-the-first-step-itself">
    <condition field="destination_number" expression="^\*1([0-9*#]+)$">
      <action application="multiset" data="^^,${pinx_guards},pinx_dialled=$1"/>
      <action application="execute_extension" data="decide XML pinx-decide"/>
      <action application="bridge" data="&lt;${pinx_guards}&gt;${pinx_dial_1}"/>
    </condition>
  </extension>
  <extension name="runs-the-socket-itself">
    <condition field="destination_number" expression="^\*2([0-9*#]+)$">
      <action application="set" data="pinx_dialled=$1"/>
      <action application="socket" data="${pinx_router}"/>
      <action application="bridge" data="${pinx_dial_1}"/>
    </condition>
  </extension>
  <extension name="names-the-endpoint">
    <condition field="destination_number" expression="^\*3([0-9*#]+)$">
      <action application="set" data="pinx_endpoint=lobby"/>
      <action application="transfer" data="$1 XML pinx"/>
    </condition>
  </extension>
  <extension name="forwards-as-a-phone">
    <condition field="destination_number" expression="^\*4([0-9*#]+)$">
      <action application="multiset" data="^^,${pinx_guards},pinx_by=lobby"/>
      <action application="transfer" data="$1 XML pinx-onward"/>
    </condition>
  </extension>
</include>
