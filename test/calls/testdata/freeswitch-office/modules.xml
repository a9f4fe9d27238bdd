<include>
  <load module="mod_cdr_csv"/>
  <load module="mod_fifo"/>
  <load module="mod_sndfile"/>
  <load module="mod_valet_parking"/>
  <load module="mod_voicemail"/>
</include>
