<include>
  <!--
    Services for a plan to use, built on FreeSWITCH's own voicemail and parking. Include this file in
    the dialplan section, and add your menus and queues to it. A mailbox is the directory user whose
    id, or number-alias, is the extension's number.
  -->
  <context name="pinx-services">
    <extension name="whose-mailbox" continue="true">
      <condition field="${pinx_argument} ${pinx_mailbox}" expression="^ ?([\w.+-]+)">
        <action inline="true" application="set" data="pinx_box=$1"/>
        <anti-action inline="true" application="unset" data="pinx_box"/>
      </condition>
    </extension>

    <!--
      service:voicemail, as for *98: listen to messages. FreeSWITCH asks for the mailbox's password.
      A caller who was forwarded or transferred here is not the owner, and leaves a message instead.
    -->
    <extension name="voicemail">
      <condition field="${destination_number} ${pinx_forwarder}" expression="^voicemail $">
        <action application="answer"/>
        <action application="voicemail" data="check default ${domain} ${pinx_box}"/>
      </condition>
    </extension>

    <!-- service:leave-message, and service:closed if the number has a mailbox. -->
    <extension name="leave-message">
      <condition field="destination_number" expression="^(leave-message|voicemail|closed)$"/>
      <condition field="${user_exists(id:number-alias ${pinx_box} ${domain})}" expression="^true$">
        <action application="answer"/>
        <action application="voicemail" data="default ${domain} ${pinx_box}"/>
      </condition>
    </extension>

    <extension name="no-mailbox">
      <condition field="destination_number" expression="^(leave-message|voicemail)$">
        <action application="log" data="WARNING pinx: the directory has no user ${pinx_box}, so there is no mailbox"/>
        <action application="hangup" data="${cond('${pinx_forward_reason}' == 'busy' ? USER_BUSY : NO_ANSWER)}"/>
      </condition>
    </extension>

    <!-- Put your own announcement in place of these tones. -->
    <extension name="closed">
      <condition field="destination_number" expression="^closed$">
        <action application="answer"/>
        <action application="playback" data="tone_stream://%(330,15,950);%(330,15,1400);%(330,1000,1800);loops=3"/>
      </condition>
    </extension>

    <!-- service:park, and the parking key: put the call in the first free place from 1 to 9. -->
    <extension name="park">
      <condition field="destination_number" expression="^park$">
        <action application="answer"/>
        <action application="valet_park" data="pinx auto in 1 9"/>
      </condition>
    </extension>

    <!-- service:unpark: take the call from the place that follows the code, or else the one that has waited longest. -->
    <extension name="unpark">
      <condition field="destination_number" expression="^unpark$">
        <action application="answer"/>
      </condition>
      <condition field="${pinx_argument}" expression="^([1-9])$">
        <action application="valet_park" data="pinx auto out $1 $1"/>
        <anti-action application="valet_park" data="pinx auto out 1 9"/>
      </condition>
    </extension>

    <extension name="no-such-service">
      <condition>
        <action application="log" data="WARNING pinx: the context pinx-services has no extension ${destination_number}"/>
        <action application="hangup" data="SERVICE_NOT_IMPLEMENTED"/>
      </condition>
    </extension>
  </context>
</include>
