<include>
  <extension name="anna">
    <condition field="destination_number" expression="^1001$"><action application="bridge" data="user/anna"/></condition>
  </extension>
  <extension name="ben">
    <condition field="destination_number" expression="^1002$"><action application="bridge" data="user/ben"/></condition>
  </extension>
  <extension name="lobby">
    <condition field="destination_number" expression="^1003$"><action application="bridge" data="user/1003"/></condition>
  </extension>
  <extension name="both">
    <condition field="destination_number" expression="^1500$"><action application="bridge" data="user/anna,user/ben"/></condition>
  </extension>
  <extension name="echo">
    <condition field="destination_number" expression="^\*43$"><action application="answer"/><action application="echo"/></condition>
  </extension>
  <extension name="emergency">
    <condition field="destination_number" expression="^112$"><action application="bridge" data="sofia/gateway/telco/112"/></condition>
  </extension>
</include>
