<include>
  <domain name="pbx.example.com">
    <variables><variable name="user_context" value="default"/></variables>
    <groups>
      <group name="staff">
        <users>
          <X-PRE-PROCESS cmd="include" data="staff/*.xml"/>
        </users>
      </group>
      <group name="sales"><users><user id="1000" type="pointer"/></users></group>
    </groups>
  </domain>
</include>
