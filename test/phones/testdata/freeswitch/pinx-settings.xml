<include>
  <param name="tls" value="true"/>
  <param name="tls-sip-port" value="5061"/>
  <param name="tls-cert-dir" value="{{.Dir}}"/>
</include>
