<include>
  <user id="1000" number-alias="500">
    <params><param name="password" value="hunter<&>'1000"/></params>
    <variables>
      <variable name="effective_caller_id_name" value="Zoë at $${company}"/>
      <variable name="outbound_caller_id_number" value="03023125777"/>
    </variables>
  </user>
  <!-- gone -- for now: <user id="1001"/> -->
  <user id='alice' number-alias='1002'>
    <variables><variable name="effective_caller_id_name" value="$${default_password}"/></variables>
  </user>
  <user id="provider" cidr="198.51.100.7/32"/>
</include>
