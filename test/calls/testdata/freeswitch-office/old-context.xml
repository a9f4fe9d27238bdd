<context name="default">
  <extension name="any-code">
    <condition field="destination_number" expression="^\*8(\d+)$">
      <action application="bridge" data="sofia/gateway/probe/old-$1"/>
    </condition>
  </extension>
</context>
