<!-- A test puts these at the start of the shipped pinx-services. -->
<extension name="queue">
  <condition field="destination_number" expression="^queue-(\d+)$">
    <action application="answer"/>
    <action application="fifo" data="queue-$1 in undef silence_stream://-1"/>
  </condition>
</extension>
<extension name="as-a-queue-would">
  <condition field="destination_number" expression="^member$">
    <action application="bridge" data="%;[export_vars=${pinx_identity}]loopback/${pinx_argument}/pinx-own"/>
  </condition>
</extension>
