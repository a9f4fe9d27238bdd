<!-- A test puts these at the start of the shipped pinx-services. -->
<extension name="as-a-queue-would">
  <condition field="destination_number" expression="^member$">
    <action application="bridge" data="%;[export_vars=${pinx_identity}]loopback/${pinx_argument}/pinx-own"/>
  </condition>
</extension>
