package calls_test

import (
	"strconv"
	"strings"
	"testing"
	"time"

	"pinx/test/rig"
)

// alertHooks tell the probe of an emergency call, and then wait for it for as long as it likes. The phone
// 202 meets a hook that hangs up, and 205 one that is broken.
var alertHooks = map[string]string{
	"extra.conf": `[pinx-hooks]
exten => emergency,1,ExecIf($["${PINX_PHONE}" = "202"]?Hangup(21))
 same => n,GotoIf($["${PINX_PHONE}" = "205"]?broken)
 same => n,Dial(PJSIP/${PINX_PHONE}-${PINX_CALLED}-${PINX_LOCATION}-${PINX_TIME}@probe)
 same => n,Hangup()
 same => n(broken),NoSuchApplication()
`,
	"pinx-hooks.xml": `<context name="pinx-hooks">
  <extension name="emergency">
    <condition field="destination_number" expression="^emergency$"/>
    <condition field="${pinx_phone}" expression="^202$" break="on-true"><action application="hangup" data="CALL_REJECTED"/></condition>
    <condition field="${pinx_phone}" expression="^205$">
      <action application="no_such_application"/>
      <anti-action application="bridge" data="sofia/gateway/probe/${pinx_phone}-${pinx_called}-${pinx_location}-${pinx_time}"/>
    </condition>
  </extension>
</context>
`,
}

var alerts = []scenario{
	{"is-told-and-delays-nothing", func(s *scene) {
		began := time.Now().Add(-time.Second).Unix()
		out := s.dial("home", "112")
		told := s.rings(rig.Probe) // which never answers
		out.rings("carrier-a").replies(503)
		out.rings("carrier-b").to("112").answersAndTalks(out)

		user, _, _ := strings.Cut(strings.TrimPrefix(told.invite.URI, "sip:"), "@")
		at, found := strings.CutPrefix(strings.ReplaceAll(user, "%2B", "+"), "home-112-+493023125208-")
		if seconds, _ := strconv.ParseInt(at, 10, 64); !found || seconds < began || seconds > time.Now().Unix()+1 {
			s.Errorf("the hook was told %q, want the phone, the number, the location and the time", user)
		}
		told.replies(486)
	}},
	{"cannot-fail-the-call", func(s *scene) {
		for _, phone := range []string{"202", "205"} {
			out := s.dial(phone, "112")
			out.rings("carrier-a").to("112").answersAndTalks(out)
		}
	}},
	{"is-not-told-of-other-calls", func(s *scene) {
		out := s.dial("201", mobileDialled)
		out.rings("carrier-a").answersAndTalks(out)
	}},
}

func TestEmergencyHook(t *testing.T) {
	t.Parallel()
	for _, flavour := range rig.Flavours {
		t.Run(string(flavour), func(t *testing.T) {
			t.Parallel()
			flavour.Require(t)
			berlin := rig.NewSite(t, flavour, rig.NewPlan(t, network), "berlin")
			berlin.Files = alertHooks
			berlin.Start(t)
			play(t, alerts, berlin)
		})
	}
}
