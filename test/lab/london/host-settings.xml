<!-- Softphones on the host come through a published port, and reach the PBX as 127.0.0.1. -->
<param name="ext-sip-ip" value="127.0.0.1"/>
<param name="ext-rtp-ip" value="127.0.0.1"/>
<param name="local-network-acl" value="loopback.auto"/>
<param name="apply-nat-acl" value="loopback.auto"/>
<param name="NDLB-force-rport" value="true"/>
<param name="force-register-db-domain" value="$${domain}"/>
