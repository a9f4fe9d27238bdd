<include>
  <gateway name="provider">
    <param name="password" value="hunter-gateway"/>
  </gateway>
</include>
