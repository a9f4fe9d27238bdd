<include>
  {{- range .Peers}}{{if not .Phone}}
  <gateway name="{{.Endpoint}}">
    <param name="proxy" value="{{.Addr}}"/>
    <param name="register" value="false"/>
    <param name="caller-id-in-from" value="true"/>
  </gateway>
  {{- end}}{{end}}
</include>
