<include>
  <gateway name="berlin">
    <param name="proxy" value="172.29.155.11"/>
    <param name="register" value="false"/>
    <param name="caller-id-in-from" value="true"/>
  </gateway>
  <gateway name="carrier">
    <param name="proxy" value="172.29.155.20"/>
    <param name="register" value="false"/>
    <param name="caller-id-in-from" value="true"/>
  </gateway>
</include>
