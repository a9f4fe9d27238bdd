<include>
  <context name="pinx-hooks">
    <extension name="emergency">
      <condition field="destination_number" expression="^emergency$">
        <action application="bridge" data="sofia/gateway/probe/alert-${pinx_phone}-${pinx_location}-${pinx_called}"/>
      </condition>
    </extension>
  </context>
</include>
