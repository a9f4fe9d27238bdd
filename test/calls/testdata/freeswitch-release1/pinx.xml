<include>
  <!--
    The pinx dialplan. Include it in the dialplan section, and send calls to the context "pinx".
    docs/freeswitch.md explains the set-up, and every variable and context.

    FreeSWITCH expands whatever a variable holds, and runs any API command in it. So nothing here
    expands a caller's text: the digits must match pinx_safe, and the headers are only copied.
  -->

  <!-- No $, quote, backslash or control character, and nothing that transfer takes for an option. -->
  <X-PRE-PROCESS cmd="set" data="pinx_safe=^(?!-)([^\x00-\x1f\x24\x27\x5c]{1,255})\z"/>

  <!-- What the router reads of a call. -->
  <X-PRE-PROCESS cmd="set" data="pinx_report=pinx_endpoint,pinx_dialled,pinx_second_stage,pinx_by,pinx_forwards,pinx_claim,pinx_presentation,sip_req_params,sip_full_to,sip_full_from,sip_from_uri,sip_from_params,sip_P-Preferred-Identity,sip_P-Asserted-Identity,sip_Remote-Party-ID,sip_Privacy,sip_h_X-Pinx-Hops"/>

  <!-- On both sides of every call: no identity passes by itself, and no forward past the plan. -->
  <X-PRE-PROCESS cmd="set" data="pinx_guards=sip_copy_custom_headers=false,sip_copy_multipart=false,push_channel_name=false,sip_cid_in_1xx=false,ignore_display_updates=true,sip_ignore_remote_cause=true,force_transfer_dialplan=XML,force_transfer_context=pinx-onward,sip_redirect_context=pinx-onward,execute_on_blind_transfer_pinx=execute_extension by XML pinx-transferred,max_session_transfers=2000,limit_ignore_transfer=true"/>

  <!-- Calls enter here. -->
  <context name="pinx">
    <extension name="guard" continue="true">
      <condition>
        <action application="multiset" data="^^,${pinx_guards},pinx_by=,pinx_second_stage="/>
      </condition>
    </extension>
    <extension name="route">
      <condition field="destination_number" expression="$${pinx_safe}">
        <action application="set" data="pinx_dialled=$1"/>
        <action application="execute_extension" data="decide XML pinx-decide"/>
        <action application="transfer" data="'$1' XML pinx-act"/>
        <anti-action application="hangup" data="INVALID_NUMBER_FORMAT"/>
      </condition>
    </extension>
  </context>

  <!-- Runs as a channel is transferred. If it has a partner, that is who transfers it. -->
  <context name="pinx-transferred">
    <extension name="by">
      <condition field="${signal_bond}" expression=".">
        <action application="set" data="pinx_by=${uuid_getvar(${signal_bond} pinx_endpoint)}"/>
        <anti-action application="eval" data="by the dialplan"/>
      </condition>
    </extension>
  </context>

  <!-- A 302 or a blind transfer: the call goes on with the rights of the endpoint in pinx_by. -->
  <context name="pinx-onward">
    <extension name="by-nobody-known" continue="true">
      <condition field="${pinx_by}" expression="^$">
        <action application="set" data="pinx_by=(unknown)"/>
      </condition>
    </extension>
    <extension name="route">
      <condition field="destination_number" expression="$${pinx_safe}">
        <action application="multiunset" data="pinx_second_stage sip_reason"/>
        <action application="set" data="pinx_dialled=$1"/>
        <action application="execute_extension" data="decide XML pinx-decide"/>
        <action application="transfer" data="'$1' XML pinx-act"/>
        <anti-action application="hangup" data="INVALID_NUMBER_FORMAT"/>
      </condition>
    </extension>
  </context>

  <!--
    Only sets the decision's variables. pinx_action stays empty if no router has answered.
    From your own dialplan: execute_extension "decide XML pinx-decide".
  -->
  <context name="pinx-decide">
    <extension name="default-router" continue="true">
      <condition field="${pinx_router}" expression="^$">
        <action application="set" data="pinx_router=127.0.0.1:8084"/>
      </condition>
    </extension>
    <extension name="default-endpoint" continue="true">
      <condition field="${pinx_endpoint}" expression="^$">
        <action application="set" data="pinx_endpoint=${user_name}"/>
      </condition>
    </extension>
    <extension name="default-digits" continue="true">
      <condition field="${pinx_dialled}" expression="^$"/>
      <condition field="${sip_req_user}" expression="$${pinx_safe}">
        <action application="set" data="pinx_dialled=$1"/>
      </condition>
    </extension>
    <extension name="decide">
      <condition break="never">
        <action application="multiunset" data="pinx_action pinx_reply"/>
        <action application="execute_extension" data="${pinx_router} XML pinx-ask"/>
      </condition>
      <condition field="${pinx_spare_router}" expression="." break="never">
        <action application="execute_extension" data="${pinx_spare_router} XML pinx-ask"/>
      </condition>
      <condition>
        <action application="multiset" data="^^~pinx_reply=~${pinx_reply}"/>
      </condition>
    </extension>
  </context>

  <!--
    Asks the router whose address is the destination. Only a hang-up ends the socket application,
    so a stand-in channel runs it, and is hung up after one to two seconds.
  -->
  <context name="pinx-ask">
    <extension name="ask">
      <condition field="${pinx_reply}" expression="^$">
        <action application="bridge" data="%;[export_vars=${pinx_report};continue_on_fail=true;null_no_pre_answer=true]{pinx_call=${uuid},originate_timeout=2,ignore_ring_ready=true,process_cdr=false,no_throttle_limits=true,group_confirm_key=exec,group_confirm_file=execute_extension ${destination_number} XML pinx-stand-in}null/pinx"/>
        <anti-action application="eval" data="answered already"/>
      </condition>
    </extension>
  </context>

  <context name="pinx-stand-in">
    <extension name="ask">
      <condition>
        <action application="socket" data="${destination_number} full"/>
        <action application="hangup"/>
      </condition>
    </extension>
  </context>

  <!-- Carries out the decision. -->
  <context name="pinx-act">
    <extension name="count-the-incoming-trunk" continue="true">
      <condition field="${pinx_counted}" expression=".">
        <action application="limit" data="hash pinx ${pinx_counted}"/>
      </condition>
    </extension>

    <extension name="default-ringback" continue="true">
      <condition field="${transfer_ringback}${ringback}" expression="^$">
        <action application="set" data="transfer_ringback=%(1000,4000,425)"/>
      </condition>
    </extension>

    <!--
      Takes the first of the steps, and comes back for the rest if it fails with one of its causes.
      Until the call is bridged, pinx_by names the endpoint that may forward it.
    -->
    <extension name="dial">
      <condition field="${pinx_action} ${pinx_steps}" expression="^dial (\d+):([^:]+):([^;]+);(.*)">
        <action application="multiset" data="^^~pinx_by=$2~pinx_steps=$4~sip_reason="/>
        <action application="bridge" data="%;[continue_on_fail=$3;hangup_after_bridge=true;import=pinx_by]&lt;${pinx_guards},sip_cid_suppress_privacy_none=true,pinx_claim=none,pinx_forwards=${pinx_forwards},api_on_answer_pinx=uuid_setvar ${uuid} pinx_steps,group_confirm_key=${pinx_confirm},group_confirm_file=execute_extension x XML pinx-answer&gt;${pinx_dial_$1}"/>
        <action application="execute_extension" data="'${pinx_dialled}' XML pinx-next-step"/>
      </condition>
    </extension>

    <!-- No step is left. FreeSWITCH's own causes mean nothing to a caller. -->
    <extension name="dialled">
      <condition field="${pinx_action}" expression="^dial$"/>
      <condition field="${originate_disposition}" expression="^USER_NOT_REGISTERED$" break="on-true">
        <action application="hangup" data="SUBSCRIBER_ABSENT"/>
      </condition>
      <condition field="${originate_disposition}" expression="^GATEWAY_DOWN$" break="on-true">
        <action application="hangup" data="NORMAL_CIRCUIT_CONGESTION"/>
      </condition>
      <condition field="${originate_disposition}" expression="^SUCCESS$">
        <action application="hangup" data="NORMAL_CLEARING"/>
        <anti-action application="hangup" data="DESTINATION_OUT_OF_ORDER"/>
      </condition>
    </extension>

    <!-- After an attended transfer to a service, the other party dials the same digits. -->
    <extension name="service-by-transfer" continue="true">
      <condition field="${pinx_action} ${pinx_dialled}" expression="^service ([0-9*#+]+)">
        <action application="set" data="inline_destination=transfer:$1 XML pinx-onward"/>
      </condition>
    </extension>

    <!-- The context pinx-services is yours. The digits after a service code are in pinx_argument. -->
    <extension name="service">
      <condition field="${pinx_action}" expression="^service$">
        <action application="unset" data="pinx_by"/>
        <action application="transfer" data="${pinx_service} XML pinx-services"/>
      </condition>
    </extension>

    <extension name="default-dial-tone" continue="true">
      <condition field="${pinx_action} ${pinx_dial_tone}" expression="^collect $">
        <action application="set" data="pinx_dial_tone=tone_stream://%(10000,0,425)"/>
      </condition>
    </extension>

    <!-- Two-stage dialling. Carriers pass no tones before the answer. -->
    <extension name="collect">
      <condition field="${pinx_action}" expression="^collect$">
        <action application="answer"/>
        <action application="read" data="1 32 ${pinx_dial_tone} pinx_second_stage 3000 # 4000"/>
        <action application="transfer" data="'${pinx_dialled}' XML pinx-collected"/>
      </condition>
    </extension>

    <extension name="refuse">
      <condition field="${pinx_action}" expression=".">
        <action application="hangup" data="${pinx_cause}"/>
      </condition>
    </extension>

    <extension name="no-router">
      <condition>
        <action application="log" data="WARNING pinx: no router has answered, so the call goes to pinx-fallback"/>
        <action application="transfer" data="'${pinx_dialled}' XML pinx-fallback"/>
      </condition>
    </extension>
  </context>

  <!--
    A 302 ends the bridge a moment before it moves the call, and a transfer in that moment would
    undo the forward. execute_extension runs nothing on a channel that is about to move.
  -->
  <context name="pinx-next-step">
    <extension name="unless-forwarded">
      <condition>
        <action application="transfer" data="'${pinx_dialled}' XML pinx-act"/>
      </condition>
    </extension>
  </context>

  <context name="pinx-collected">
    <extension name="route">
      <condition field="${pinx_second_stage}" expression=".">
        <action application="execute_extension" data="decide XML pinx-decide"/>
        <action application="transfer" data="'${pinx_dialled}' XML pinx-act"/>
        <anti-action application="hangup" data="INVALID_NUMBER_FORMAT"/>
      </condition>
    </extension>
  </context>

  <!--
    Runs on a leg that has answered, while the caller's 200 OK is held back. The router sets
    pinx_wait to 0 once it has said what the caller is told. Each round adds an x to the
    destination, and after a second and a half the call connects and shows nothing.
  -->
  <context name="pinx-answer">
    <extension name="wait">
      <condition field="${pinx_wait} ${destination_number}" expression="^[1-9]\d* x{1,25}$">
        <action application="sleep" data="${pinx_wait}" loop="3"/>
        <action application="execute_extension" data="${destination_number}x XML pinx-answer"/>
      </condition>
    </extension>
    <extension name="tell-the-caller">
      <condition field="${pinx_wait}" expression="^0$">
        <action application="eval" data="${uuid_setvar(${originating_leg_uuid} sip_rh_Privacy ${pinx_connected_privacy})}"/>
        <anti-action application="log" data="WARNING pinx: no router has seen the answer, so no connected number is shown"/>
      </condition>
      <condition field="${pinx_connected}" expression=".">
        <action application="eval" data="${uuid_setvar(${originating_leg_uuid} sip_rh_P-Asserted-Identity ${url_decode(${pinx_connected_name})}&lt;sip:${url_decode(${pinx_connected})}@${domain}&gt;)}"/>
      </condition>
    </extension>
  </context>

  <!-- Written by "planctl export fallback". The first context of a name hides any other. -->
  <X-PRE-PROCESS cmd="include" data="pinx-fallback*.xml"/>
  <context name="pinx-fallback">
    <extension name="none-exported">
      <condition>
        <action application="hangup" data="NORMAL_TEMPORARY_FAILURE"/>
      </condition>
    </extension>
  </context>
</include>
