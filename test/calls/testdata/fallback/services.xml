<include>
  <extension name="tell">
    <condition field="destination_number" expression="^(voicemail|leave-message|closed)$">
      <action application="bridge" data="sofia/gateway/probe/$1-${pinx_argument}-${pinx_mailbox}-${pinx_forwarder}-${pinx_forward_reason}"/>
    </condition>
  </extension>
  <extension name="hand-back">
    <condition field="destination_number" expression="^hand-back$">
      <action application="transfer" data="${pinx_called} XML pinx-own"/>
    </condition>
  </extension>
  <extension name="dial-on">
    <condition field="destination_number" expression="^dial-on$">
      <action application="transfer" data="${sip_h_X-Digits} XML pinx"/>
    </condition>
  </extension>
  <extension name="queue">
    <condition field="destination_number" expression="^queue$">
      <action application="bridge" data="loopback/202/pinx-own"/>
    </condition>
  </extension>
  <extension name="menu">
    <condition field="destination_number" expression="^menu$">
      <action application="transfer" data="${sip_h_X-Digits} XML pinx-own"/>
    </condition>
  </extension>
</include>
