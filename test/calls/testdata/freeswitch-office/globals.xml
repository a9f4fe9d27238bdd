<include>
  <X-PRE-PROCESS cmd="set" data="pinx_keys=*"/>
  <X-PRE-PROCESS cmd="set" data="pinx_lamps=true"/>
  <X-PRE-PROCESS cmd="set" data="valet_announce_slot=false"/>
</include>
