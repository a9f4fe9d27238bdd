<include>
  <!--
    The pinx dialplan. Include it in the dialplan section, and send calls to the context "pinx".
    docs/freeswitch.md explains the set-up, and every variable and context.

    FreeSWITCH expands whatever a variable holds, and runs any API command in it. So nothing here
    expands a caller's text: the digits must match pinx_safe, and the headers are only copied.

    Each action fires two events that hold all of the channel's variables, and those are most of what
    a call costs. Conditions cost next to nothing, so a plain call runs as few actions as it can.
  -->

  <!-- The router is told this, and "global_getvar pinx_release" shows it. -->
  <X-PRE-PROCESS cmd="set" data="pinx_release=2"/>

  <!-- No $, quote, backslash or control character, and nothing that transfer takes for an option. -->
  <X-PRE-PROCESS cmd="set" data="pinx_safe=^(?!-)([^\x00-\x1f\x24\x27\x5c]{1,255})\z"/>

  <!-- Who is calling. A queue passes these on to the calls that it makes. -->
  <X-PRE-PROCESS cmd="set" data="pinx_identity=pinx_endpoint,pinx_claim,pinx_presentation,pinx_history,sip_full_from,sip_from_uri,sip_from_params,sip_P-Preferred-Identity,sip_P-Asserted-Identity,sip_Remote-Party-ID,sip_Privacy"/>

  <!-- What the router reads of a call. -->
  <X-PRE-PROCESS cmd="set" data="pinx_report=$${pinx_identity},pinx_release,pinx_keys,pinx_dialled,pinx_second_stage,pinx_pin,pinx_outcome,pinx_by,pinx_forwards,pinx_redirected,pinx_own,pinx_dst,loopback_leg,sip_req_params,sip_full_to,sip_h_P-Called-Party-ID,sip_h_Diversion,sip_i_diversion,sip_h_X-Pinx-Hops,sip_h_X-Pinx-History"/>

  <!-- On both sides of every call: no identity passes by itself, and no forward past the plan. -->
  <X-PRE-PROCESS cmd="set" data="pinx_guards=sip_copy_custom_headers=false,sip_copy_multipart=false,push_channel_name=false,sip_cid_in_1xx=false,ignore_display_updates=true,presence_privacy=true,sip_ignore_remote_cause=true,force_transfer_dialplan=XML,force_transfer_context=pinx-onward,sip_redirect_context=pinx-redirected,execute_on_blind_transfer_pinx=execute_extension by XML pinx-transferred,max_session_transfers=2000,limit_ignore_transfer=true"/>

  <!--
    Only a hang-up ends the socket application. So a stand-in channel runs it, which is hung up after
    one to two seconds.
  -->
  <X-PRE-PROCESS cmd="set" data="pinx_stand_in=originate_timeout=2,ignore_ring_ready=true,process_cdr=false,no_throttle_limits=true,group_confirm_key=exec"/>

  <!-- If you have an api_on_startup of your own, join the two with ;; -->
  <X-PRE-PROCESS cmd="set" data="pinx_keep_lamps=originate {process_cdr=false,no_throttle_limits=true}null/pinx-lamps keep XML pinx-lamps"/>
  <X-PRE-PROCESS cmd="set" data="api_on_startup=sched_api +1 pinx-lamps $${pinx_keep_lamps}"/>

  <!-- Calls enter here. -->
  <context name="pinx">
    <extension name="route">
      <condition field="destination_number" expression="$${pinx_safe}">
        <action application="multiset" data="^^,${pinx_guards},pinx_by=,pinx_second_stage=,pinx_outcome=,pinx_own=,pinx_dialled='$1'"/>
        <action application="execute_extension" data="decide XML pinx-decide"/>
        <action application="transfer" data="'$1' XML pinx-act"/>
        <anti-action application="hangup" data="INVALID_NUMBER_FORMAT"/>
      </condition>
    </extension>
  </context>

  <!-- Digits from a menu, or a queue's member as loopback/201/pinx-own. They reach own numbers and nothing else. -->
  <context name="pinx-own">
    <extension name="shed-the-queues-settings-and-offer-the-profiles-codecs" continue="true">
      <condition field="${loopback_leg}" expression=".">
        <action application="multiunset" data="export_vars outbound_redirect_fatal ignore_early_media leg_timeout"/>
        <action application="export" data="media_mix_inbound_outbound_codecs=true"/>
      </condition>
    </extension>
    <extension name="route">
      <condition field="destination_number" expression="^([0-9*#+]{1,64})\z">
        <action application="multiset" data="^^,${pinx_guards},pinx_by=,pinx_second_stage=,pinx_outcome=,pinx_own=true,pinx_dialled=$1"/>
        <action application="execute_extension" data="decide XML pinx-decide"/>
        <action application="transfer" data="$1 XML pinx-act"/>
        <anti-action application="hangup" data="INVALID_NUMBER_FORMAT"/>
      </condition>
    </extension>
  </context>

  <!-- Runs as a channel is transferred. If it has a partner, that is who transfers it. -->
  <context name="pinx-transferred">
    <extension name="by">
      <condition field="${signal_bond}" expression=".">
        <action application="set" data="pinx_by=${uuid_getvar(${signal_bond} pinx_endpoint)}"/>
      </condition>
    </extension>
  </context>

  <!-- A blind transfer: the call goes on with the rights of the endpoint in pinx_by, for one decision. -->
  <context name="pinx-onward">
    <extension name="by-nobody-known" continue="true">
      <condition field="${pinx_by}" expression="^$">
        <action application="set" data="pinx_by=(unknown)"/>
      </condition>
    </extension>
    <extension name="route">
      <condition field="destination_number" expression="$${pinx_safe}">
        <action application="multiunset" data="pinx_second_stage pinx_outcome sip_reason"/>
        <action application="set" data="pinx_dialled=$1"/>
        <action application="execute_extension" data="decide XML pinx-decide"/>
        <action application="transfer" data="'$1' XML pinx-act"/>
        <anti-action application="hangup" data="INVALID_NUMBER_FORMAT"/>
      </condition>
    </extension>
  </context>

  <!-- A 302 is the same, but the call keeps its history. -->
  <context name="pinx-redirected">
    <extension name="route">
      <condition field="destination_number" expression="$${pinx_safe}">
        <action application="set" data="pinx_redirected=true"/>
        <action application="transfer" data="'$1' XML pinx-onward"/>
        <anti-action application="hangup" data="INVALID_NUMBER_FORMAT"/>
      </condition>
    </extension>
  </context>

  <!--
    Only sets the decision's variables. pinx_action stays empty if no router has answered.
    From your own dialplan: execute_extension "decide XML pinx-decide".
  -->
  <context name="pinx-decide">
    <!-- FreeSWITCH takes any password from a user who has none, as a trunk that is known by its address. -->
    <extension name="impostor">
      <condition field="${sip_auth_username}" expression="."/>
      <condition field="${user_data(${user_name}@${domain_name} attr cidr)}" expression="."/>
      <condition field="${user_data(${user_name}@${domain_name} param password)}${user_data(${user_name}@${domain_name} param a1-hash)}" expression="^$">
        <action application="log" data="WARNING pinx: ${network_addr} calls as ${user_name}, who has another address. Set allow-empty-password=false in the directory"/>
        <action application="hangup" data="INCOMING_CALL_BARRED"/>
      </condition>
    </extension>
    <extension name="default-router" continue="true">
      <condition field="${pinx_router}" expression="^$">
        <action application="set" data="pinx_router=127.0.0.1:8084"/>
      </condition>
    </extension>
    <extension name="default-digits" continue="true">
      <condition field="${pinx_dialled}" expression="^$"/>
      <condition field="${sip_req_user}" expression="$${pinx_safe}">
        <action application="set" data="pinx_dialled=$1"/>
      </condition>
    </extension>
    <extension name="decide">
      <condition field="${pinx_endpoint}" expression="." break="never">
        <action application="unset" data="pinx_reply"/>
        <anti-action application="multiset" data="^^~pinx_reply=~pinx_endpoint=${user_name}"/>
      </condition>
      <condition break="never">
        <action application="bridge" data="%;[export_vars=${pinx_report};continue_on_fail=true;null_no_pre_answer=true]{pinx_call=${uuid},${pinx_stand_in},group_confirm_file=execute_extension ${pinx_router} XML pinx-stand-in}null/pinx"/>
      </condition>
      <condition field="${pinx_spare_router}" expression="." break="never">
        <action application="execute_extension" data="spare XML pinx-spare"/>
      </condition>
      <condition>
        <action application="multiset" data="^^~pinx_action=~pinx_reply=~pinx_pin=~pinx_redirected=~originate_causes=~${pinx_reply}"/>
      </condition>
    </extension>
  </context>

  <context name="pinx-spare">
    <extension name="ask">
      <condition field="${pinx_reply}" expression="^$">
        <action application="bridge" data="%;[export_vars=${pinx_report};continue_on_fail=true;null_no_pre_answer=true]{pinx_call=${uuid},${pinx_stand_in},group_confirm_file=execute_extension ${pinx_spare_router} XML pinx-stand-in}null/pinx"/>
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
    <extension name="count-the-caller" continue="true">
      <condition field="${pinx_counted}" expression=".">
        <action application="limit" data="hash pinx ${pinx_counted}"/>
      </condition>
    </extension>

    <extension name="give-a-phone-its-keys" continue="true">
      <condition field="${pinx_bind}" expression=".">
        <action application="execute_extension" data="bind XML pinx-keys"/>
      </condition>
    </extension>

    <extension name="tell-somebody" continue="true">
      <condition field="${pinx_alert}" expression=".">
        <action application="execute_extension" data="tell XML pinx-alert"/>
      </condition>
    </extension>

    <extension name="default-ringback" continue="true">
      <condition field="${answered_time} ${transfer_ringback}${ringback}" expression="^[1-9]\d* $">
        <action application="set" data="transfer_ringback=%(1000,4000,425)"/>
      </condition>
    </extension>

    <!-- Nothing of yours stands between an emergency call and its trunk. -->
    <extension name="before-dial" continue="true">
      <condition field="${pinx_action} ${pinx_emergency} ${pinx_steps}" expression="^dial false 1:">
        <action application="execute_extension" data="before-dial XML pinx-hooks"/>
      </condition>
    </extension>

    <!--
      Takes the first of the steps. pinx-failed comes back for the rest.
      Until the call is bridged, pinx_by names the endpoint that may forward it.
    -->
    <extension name="dial">
      <condition field="${pinx_action} ${pinx_steps}" expression="^dial (\d+):([^:]+):([^;]+);(.*)">
        <action application="multiset" data="^^~pinx_by=$2~pinx_causes=$3~pinx_steps=$4~pinx_taken=~sip_reason=~sip_invite_failure_status=~originate_failed_cause="/>
        <action application="bridge" data="%;[continue_on_fail=true;hangup_after_bridge=true;import=pinx_by]&lt;${pinx_guards},sip_cid_suppress_privacy_none=true,pinx_claim=none,pinx_forwards=${pinx_forwards},group_confirm_key=${pinx_confirm},group_confirm_file=execute_extension x XML pinx-answer&gt;${pinx_dial_$1}"/>
        <action application="execute_extension" data="failed XML pinx-failed"/>
      </condition>
    </extension>

    <!-- After an attended transfer to a service, the other party dials the same digits. -->
    <extension name="service-by-transfer" continue="true">
      <condition field="${pinx_action} ${pinx_dialled}" expression="^service ([0-9*#+]+)">
        <action application="set" data="inline_destination=transfer:$1 XML pinx-onward"/>
      </condition>
    </extension>

    <!-- The context pinx-services is yours. pinx-services.xml is one to start from. -->
    <extension name="service">
      <condition field="${pinx_action}" expression="^service$">
        <action application="multiset" data="^^~fifo_export=${pinx_identity}~cc_export_vars=${pinx_identity}"/>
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
        <action application="transfer" data="pinx_second_stage XML pinx-again"/>
      </condition>
    </extension>

    <!-- sensitive_dtmf keeps the keys out of the log and the call record. -->
    <extension name="pin">
      <condition field="${pinx_action}" expression="^pin$">
        <action application="answer"/>
        <action application="read" data="%[sensitive_dtmf=true]1 17 tone_stream://%(100,100,425);%(100,100,425);%(100,100,425);%(6000,0,425) pinx_pin 3000 # 6000"/>
        <action application="transfer" data="pinx_pin XML pinx-again"/>
      </condition>
    </extension>

    <!-- The router has stored a setting. A rising tone says on, a falling one off. -->
    <extension name="set">
      <condition field="${pinx_action}" expression="^set$">
        <action application="event" data="Event-Name=CUSTOM,Event-Subclass=pinx::set"/>
        <action application="eval" data="${bgapi(${pinx_keep_lamps})}"/>
        <action application="answer"/>
      </condition>
      <condition field="${pinx_set}" expression="^true$" break="never">
        <action application="playback" data="tone_stream://%(300,0,0);%(200,0,440);%(300,300,880)"/>
        <anti-action application="playback" data="tone_stream://%(300,0,0);%(200,0,880);%(300,300,440)"/>
      </condition>
      <condition>
        <action application="hangup"/>
      </condition>
    </extension>

    <extension name="refuse">
      <condition field="${pinx_action}" expression=".">
        <action application="execute_extension" data="${pinx_cause} XML pinx-refuse"/>
      </condition>
    </extension>

    <extension name="no-router">
      <condition>
        <action application="log" data="WARNING pinx: no router has answered, so the call goes to pinx-fallback"/>
        <action application="transfer" data="'${pinx_dialled}' XML pinx-fallback"/>
      </condition>
    </extension>
  </context>

  <!-- Asks again about the same call, with the variable that the destination names. -->
  <context name="pinx-again">
    <extension name="route">
      <condition field="${${destination_number}}" expression=".">
        <action application="execute_extension" data="decide XML pinx-decide"/>
        <action application="transfer" data="'${pinx_dialled}' XML pinx-act"/>
        <anti-action application="hangup" data="INVALID_NUMBER_FORMAT"/>
      </condition>
    </extension>
  </context>

  <!--
    A step has failed. A 302 ends the bridge a moment before it moves the call, and whatever is done
    in that moment would undo the forward. execute_extension runs no action on a channel that is
    about to move, but it does run inline ones: those here set nothing that a forward reads.
  -->
  <context name="pinx-failed">
    <extension name="answered-and-gone">
      <condition field="${pinx_taken}" expression=".">
        <action application="execute_extension" data="16 XML pinx-refuse"/>
      </condition>
    </extension>

    <!--
      Finds the Q.850 cause. The first that holds counts: what FreeSWITCH has done itself, a Reason
      header, the SIP status, and the name of another channel driver's cause. The statuses are read
      as on Asterisk, so that a plan fails over alike on both.
    -->
    <extension name="cause" continue="true">
      <condition field="${originate_failed_cause} NO_ANSWER:19 USER_NOT_REGISTERED:20 GATEWAY_DOWN:34 PROGRESS_TIMEOUT:102 INVALID_GATEWAY:27 INVALID_PROFILE:27 CHAN_NOT_IMPLEMENTED:27" expression="^(\w+)(?= ).*? \1:(\d+)" break="on-true">
        <action inline="true" application="set" data="pinx_cause=$2"/>
      </condition>
      <condition field="${sip_invite_failure_status} ${uuid_getvar(${uuid} sip_reason)}" expression="(?i)^\d+ Q\.850 ?;.*?\bcause ?= ?([1-9]\d?|1[01]\d|12[0-7])\b" break="on-true">
        <action inline="true" application="set" data="pinx_cause=$1"/>
      </condition>
      <condition field="${sip_invite_failure_status} 401:21 403:21 404:1 407:21 408:18 409:41 410:22 420:3 480:19 483:19 484:28 485:1 486:17 488:58 4xx:127 500:38 501:29 502:27 504:102 505:127 5xx:34 600:17 603:21 604:1 606:58 6xx:127" expression="^(\d)(\d\d).*? \1(?:\2|xx):(\d+)" break="on-true">
        <action inline="true" application="set" data="pinx_cause=$3"/>
      </condition>
      <condition field="${originate_failed_cause} UNALLOCATED_NUMBER:1 NO_ROUTE_TRANSIT_NET:2 NO_ROUTE_DESTINATION:3 CHANNEL_UNACCEPTABLE:6 USER_BUSY:17 NO_USER_RESPONSE:18 SUBSCRIBER_ABSENT:20 CALL_REJECTED:21 NUMBER_CHANGED:22 DESTINATION_OUT_OF_ORDER:27 INVALID_NUMBER_FORMAT:28 FACILITY_REJECTED:29 NORMAL_UNSPECIFIED:31 NORMAL_CIRCUIT_CONGESTION:34 NETWORK_OUT_OF_ORDER:38 NORMAL_TEMPORARY_FAILURE:41 SWITCH_CONGESTION:42 REQUESTED_CHAN_UNAVAIL:44 BEARERCAPABILITY_NOTAVAIL:58 SERVICE_UNAVAILABLE:63 RECOVERY_ON_TIMER_EXPIRE:102 INTERWORKING:127" expression="^(\w+)(?= ).*? \1:(\d+)" break="on-true">
        <action inline="true" application="set" data="pinx_cause=$2"/>
      </condition>
      <condition field="${originate_failed_cause}" expression="^(\w+)$">
        <action inline="true" application="set" data="pinx_cause=$1"/>
        <anti-action inline="true" application="set" data="pinx_cause=16"/>
      </condition>
    </extension>

    <extension name="next-step">
      <condition field="${pinx_steps}" expression="."/>
      <condition field="${pinx_cause} ${originate_failed_cause} ,${pinx_causes}," expression="^(\w+) (\w*) .*,(?:true|\1|\2),">
        <action application="transfer" data="'${pinx_dialled}' XML pinx-act"/>
      </condition>
    </extension>

    <!-- Nobody has answered. originate_causes has a cause for each channel since the decision. -->
    <extension name="outcome" continue="true">
      <condition field="${pinx_outcomes}" expression="."/>
      <condition field="${pinx_cause} ${originate_causes}" expression="^19 |NO_ANSWER" break="on-true">
        <action inline="true" application="set" data="pinx_ended=no-answer"/>
      </condition>
      <condition field="${pinx_cause} ${originate_causes}" expression="^(17|21) |USER_BUSY|CALL_REJECTED">
        <action inline="true" application="set" data="pinx_ended=busy"/>
        <anti-action inline="true" application="set" data="pinx_ended=unreachable"/>
      </condition>
    </extension>

    <extension name="elsewhere">
      <condition field="${pinx_ended} ,${pinx_outcomes}" expression="^(\S+) .*,\1,">
        <action application="multiset" data="^^~pinx_outcome=$1~pinx_by=~signal_bond=~sip_reason="/>
        <action application="transfer" data="pinx_outcome XML pinx-again"/>
        <anti-action application="execute_extension" data="${pinx_cause} XML pinx-refuse"/>
      </condition>
    </extension>
  </context>

  <!--
    Ends the call with the cause that is the destination. A newer Asterisk at the far end of a tie
    reads only the status. It gets 503 where it should try its next route, and 403 where it should not.
  -->
  <context name="pinx-refuse">
    <extension name="refuse">
      <condition break="never">
        <action application="unset" data="sip_reason"/>
      </condition>
      <condition field="${pinx_tie} ${destination_number}" expression="^true (2|3|41|44|47|63|102)$" break="on-true">
        <action application="hangup" data="NORMAL_CIRCUIT_CONGESTION"/>
      </condition>
      <condition field="${pinx_tie} ${answered_time} ${destination_number}" expression="^true 0 21$">
        <action application="respond" data="403"/>
        <anti-action application="hangup" data="${destination_number}"/>
      </condition>
    </extension>
  </context>

  <!--
    Runs on a leg that has answered, while the caller's 200 OK is held back. The router sets
    pinx_wait to 0 once it has said what the caller is told. Each round adds an x to the
    destination, and after a second and a half the call connects and shows nothing.
  -->
  <context name="pinx-answer">
    <extension name="default-prompt" continue="true">
      <condition field="${pinx_accept} ${pinx_accept_prompt}" expression="^true $">
        <action application="set" data="pinx_accept_prompt=tone_stream://%(150,100,880);%(150,1500,880);loops=4"/>
      </condition>
    </extension>
    <extension name="press-to-accept">
      <condition field="${pinx_accept} ${pinx_key}" expression="^true $">
        <action application="read" data="1 1 ${pinx_accept_prompt} pinx_key 3000 none"/>
        <action application="execute_extension" data="judge XML pinx-accepted"/>
      </condition>
    </extension>
    <extension name="wait-once">
      <condition field="${pinx_wait} ${destination_number}" expression="^[1-9]\d* x$">
        <action application="sleep" data="${pinx_wait}"/>
        <action application="execute_extension" data="xx XML pinx-answer"/>
      </condition>
    </extension>
    <extension name="wait">
      <condition field="${pinx_wait} ${destination_number}" expression="^[1-9]\d* x{2,20}$">
        <action application="sleep" data="${pinx_wait}" loop="4"/>
        <action application="execute_extension" data="${destination_number}x XML pinx-answer"/>
      </condition>
    </extension>
    <extension name="no-router">
      <condition field="${pinx_wait}" expression="^[1-9]">
        <action application="log" data="WARNING pinx: no router has seen the answer, so no connected number is shown"/>
      </condition>
    </extension>
    <extension name="tell-the-number">
      <condition field="${pinx_connected}" expression=".">
        <action application="eval" data="${uuid_setvar(${originating_leg_uuid} sip_rh_Privacy ${pinx_connected_privacy})}${uuid_setvar(${originating_leg_uuid} sip_rh_P-Asserted-Identity ${url_decode(${pinx_connected_name})}&lt;sip:${url_decode(${pinx_connected})}@${domain}&gt;)}"/>
      </condition>
    </extension>
    <extension name="tell-that-it-is-withheld">
      <condition field="${pinx_connected_privacy}" expression=".">
        <action application="eval" data="${uuid_setvar(${originating_leg_uuid} sip_rh_Privacy id)}"/>
      </condition>
    </extension>
  </context>

  <!-- Any key takes the call, but 2 declines it, as in the prompts of Asterisk's follow-me. -->
  <context name="pinx-accepted">
    <extension name="judge">
      <condition field="${pinx_key}" expression="^[^2]">
        <action application="execute_extension" data="x XML pinx-answer"/>
        <anti-action application="hangup" data="NO_ANSWER"/>
      </condition>
    </extension>
  </context>

  <!-- Transfer and parking by key press. The router binds them only on a phone's own channel. -->
  <context name="pinx-keys">
    <extension name="bind">
      <condition field="destination_number" expression="^bind$">
        <action application="multiset" data="^^,pinx_bind=,bind_meta_key=${pinx_keys}"/>
        <action application="bind_meta_app" data="1 a s execute_extension::transfer XML pinx-keys"/>
        <action application="bind_meta_app" data="7 a s execute_extension::park XML pinx-services"/>
      </condition>
    </extension>
    <extension name="transfer">
      <condition field="destination_number" expression="^transfer$">
        <action application="unset" data="pinx_target"/>
        <action application="read" data="1 32 tone_stream://%(5000,0,425) pinx_target 1000 # 3000"/>
        <action application="execute_extension" data="to-${pinx_target} XML pinx-keys"/>
      </condition>
    </extension>
    <extension name="to">
      <condition field="destination_number" expression="^to-([0-9*]+)$">
        <action application="transfer" data="-bleg $1 XML pinx-onward"/>
      </condition>
    </extension>
  </context>

  <!-- The emergency hook gets a channel and a thread of its own, and nothing waits for it. -->
  <context name="pinx-alert">
    <extension name="tell">
      <condition>
        <action application="multiset" data="^^~pinx_alert=~pinx_alerted=${bgapi(originate {pinx_call=${uuid},pinx_phone=${url_encode(${pinx_endpoint})},pinx_caller=${pinx_src},pinx_name=${pinx_name},pinx_location=${pinx_location},pinx_called=${pinx_called},pinx_time=${strepoch()},process_cdr=false,no_throttle_limits=true}null/pinx-alert emergency XML pinx-hooks)}"/>
      </condition>
    </extension>
  </context>

  <!--
    FreeSWITCH keeps no state for a lamp. So while a phone has set anything, or if pinx_lamps is true,
    one channel stays connected to the router, which lights the lamps through it.
  -->
  <context name="pinx-lamps">
    <extension name="keep">
      <condition field="${pinx_router}" expression="^$" break="never">
        <action application="set" data="pinx_router=127.0.0.1:8084"/>
      </condition>
      <condition field="${pinx_lamps} ${db(list)}" expression="^true |pinx-(switch|dnd|forward)" break="never">
        <action application="limit" data="hash pinx-lamps keeper 1 !NORMAL_CLEARING"/>
        <action application="multiset" data="^^~pinx_lamp_domain=${domain}~api_hangup_hook=sched_api +3 pinx-lamps ${pinx_keep_lamps}"/>
        <action application="socket" data="${pinx_router}|${pinx_spare_router} full"/>
      </condition>
      <condition>
        <action application="hangup"/>
      </condition>
    </extension>
  </context>

  <!-- Yours to write. The first context of a name hides any other. -->
  <X-PRE-PROCESS cmd="include" data="pinx-hooks*.xml"/>
  <context name="pinx-hooks"/>

  <!-- Written by "planctl export fallback". -->
  <X-PRE-PROCESS cmd="include" data="pinx-fallback*.xml"/>
  <context name="pinx-fallback">
    <extension name="none-exported">
      <condition>
        <action application="hangup" data="NORMAL_TEMPORARY_FAILURE"/>
      </condition>
    </extension>
  </context>
</include>
