<include>
  <extension name="answers-with-a-key">
    <condition field="destination_number" expression="^key$">
      <action application="answer"/>
      <action application="send_dtmf" data="w5"/>
      <action application="playback" data="silence_stream://-1"/>
    </condition>
  </extension>
</include>
