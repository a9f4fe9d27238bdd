<include>
  <!--
    Include this in freeswitch.xml, beside the other sections.

    A phone can ask for an attended transfer to a call that FreeSWITCH does not know. FreeSWITCH would
    then dial the phone's URI, past the dialplan. It dials this instead, and the transfer fails.
  -->
  <section name="channels">
    <params>
      <param name="dial-prefix" value="error/"/>
      <param name="absolute-dial-string" value="CALL_REJECTED"/>
    </params>
  </section>
</include>
